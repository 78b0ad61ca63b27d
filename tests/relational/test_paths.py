import subprocess
import sys
from itertools import islice

import pytest
from cases import SOCIAL, named

from relfci_asp import InputError, read_model
from relfci_asp.relational.model_file import model_from_document, model_to_document, schema_from_document
from relfci_asp.relational.notation import parse_attribute, parse_pair, parse_variable
from relfci_asp.relational.variables import Pair, canonical

STAFF = {
    "entities": {"Person": ["pay"]},
    "relationships": {
        "Manages": {
            "between": {
                "boss": {"entity": "Person", "cardinality": "many"},
                "report": {"entity": "Person", "cardinality": "one"},
            }
        }
    },
}
AWKWARD = ['a "b"', "x, y", "[z]", "é.ü", "a -> b", "back\\slash", "=1+1", "two\nlines", "p:q", "a - b", "<b>"]


def test_a_path_turns_back_only_where_the_cardinality_is_many():
    schema = schema_from_document(
        {"entities": {"A": [], "B": []}, "relationships": {"R": {"between": {"A": "one", "B": "many"}}}}
    )
    assert [str(path) for path in schema.paths.starting_at("A", 9)] == [
        "[A]",
        "[A, R]",
        "[A, R, B]",
        "[A, R, B, R]",
        "[A, R, B, R, A]",
    ]


def test_extend_gives_one_path_for_each_valid_pivot():
    schema = read_model(SOCIAL).schema
    there, back = (
        parse_variable(schema, text).path for text in ("[User, Reacts, Post].Content", "[Post, Reacts, User].Type")
    )
    assert {str(path) for path in schema.paths.extend(there, back)} == {"[User]", "[User, Reacts, Post, Reacts, User]"}


def test_roles_tell_a_boss_from_a_colleague():
    schema = schema_from_document(STAFF)
    assert set(schema.variables("Person", 4)) == {
        "[Person].pay",
        "[Person, boss:Manages:report, Person].pay",
        "[Person, report:Manages:boss, Person].pay",
        "[Person, boss:Manages:report, Person, boss:Manages:report, Person].pay",
        "[Person, report:Manages:boss, Person, report:Manages:boss, Person].pay",
        "[Person, report:Manages:boss, Person, boss:Manages:report, Person].pay",
    }
    with pytest.raises(InputError, match=r"needs a role \(boss, report\)"):
        parse_variable(schema, "[Person, Manages, Person].pay")


@pytest.mark.parametrize("name", ["cyclic-schema-1", "ternary-0"])
def test_counting_paths_agrees_with_listing_them(name):
    schema = model_from_document(named(name)["model"]).schema
    for item in schema.items:
        counted = sum(sum(ends.values()) for ends in islice(schema.paths.count_by_length(item), 7))
        assert counted == len(schema.paths.starting_at(item, 6))


@pytest.mark.parametrize("name", AWKWARD)
def test_any_name_survives_being_written_and_read(name):
    between = {name: "many", f"{name} 2": {"entity": name, "cardinality": "many"}}
    schema = schema_from_document(
        {"entities": {name: [name, "v"]}, "relationships": {f"R{name}": {"between": between, "attributes": [name]}}}
    )
    for attribute in schema.attributes:
        assert parse_attribute(schema, str(attribute)) == attribute
        for variable in schema.variables(attribute.item, 3):
            pair = Pair(variable, canonical(attribute))
            read, _ = parse_pair(schema, str(pair))
            assert (read.left.path, read.left.attribute, read.right) == (variable.path, variable.attribute, pair.right)
            assert pair.reversed().reversed() == pair


def test_a_model_survives_being_written_and_read():
    model = read_model(SOCIAL)
    assert (
        model_from_document(model_to_document(model))
        == model
        == model_from_document({**named("figure-2")["model"], "dependencies": list(map(str, model.dependencies))})
    )


def test_the_relational_core_imports_neither_clingo_nor_pandas():
    code = (
        "import sys; from relfci_asp.relational import model_file, random_models, truth;"
        "print({'clingo', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"

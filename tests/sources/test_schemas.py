"""Tables read by a schema: the conventions, the `tables` section, and the repairs."""

import json
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from sources.linked_tables import attributes, cells, is_noted, links, participants

from relfci_asp.errors import InputError
from relfci_asp.relational.model_file import schema_from_document
from relfci_asp.sources import load_tables

REFERENCE = Path(__file__).parent.parent / "reference" / "tables"


def schema(a="many", b="one", **more):
    return {
        "entities": {"A": ["x"], "B": ["y"]},
        "relationships": {"R": {"between": {"A": a, "B": b}}},
        **more,
    }


def frames(**more):
    return {
        "A": pd.DataFrame({"A_id": [20, 10, 30], "x": [2, 1, 4]}),
        "B": pd.DataFrame({"B_id": list("pqrst"), "A_id": ["010", "20.0", "10", "99", None], "y": [5, 3, 8, 1, 2]}),
        **more,
    }


def test_the_reference_folder():
    dataset = load_tables(REFERENCE)
    assert links(dataset, "Reacts", "User", "Post") == sorted(
        map(tuple, pd.read_csv(REFERENCE / "Reacts.csv").to_numpy())
    )
    assert cells(dataset, "User", "Type") == pd.read_csv(REFERENCE / "User.csv").Type.tolist()


def test_a_model_file_means_its_observed_attributes(tmp_path):
    model = json.loads((REFERENCE / "schema.json").read_text())
    model["relationships"]["Reacts"]["attributes"] = ["Frequency"]
    (tmp_path / "model.json").write_text(json.dumps({**model, "latent": ["Reacts.Frequency", "User.Type"]}))
    assert attributes(load_tables(REFERENCE, tmp_path / "model.json")) == {
        "User.Activity",
        "User.Sentiment",
        "Post.Content",
        "Post.Engagement",
    }


@pytest.mark.parametrize("form", [dict, schema_from_document])
def test_a_relationship_as_a_foreign_key(form):
    dataset = load_tables(frames(), form(schema()))
    assert cells(dataset, "A", "x") == [1, 2, 4]
    assert links(dataset, "R", "B", "A") == [(0, 0), (1, 1), (2, 0)]
    assert is_noted(dataset, "1 of 5", "A_id is empty")
    assert is_noted(dataset, "1 of 5", "A_id is not in A")
    assert is_noted(dataset, "A: 1 of 3 rows without a link")


def test_duplicate_links_and_a_contradicted_cardinality():
    link = pd.DataFrame({"a_ID": [10, 10, 20, 10], "B id": ["p", "P", "p", "q"]})
    dataset = load_tables(frames(r=link), schema())
    assert links(dataset, "R", "A", "B") == [(0, 0), (0, 1), (1, 0)]
    assert is_noted(dataset, "1 duplicate row")
    assert participants(dataset, "R") == {("A", "A", True), ("B", "B", True)}
    assert is_noted(dataset, "B: ", '"one"', "contradicted by 1 row")


def test_duplicate_keys_are_merged_and_disputed_cells_emptied():
    table = pd.DataFrame({"A_id": [1, 1, 2, 2, 3, 3, None], "x": [5, 5, 6, 7, None, 8, 9]})
    dataset = load_tables(table, {"entities": {"A": ["x"]}})
    assert cells(dataset, "A", "x") == [5, None, 8]
    assert is_noted(dataset, "3 rows with a duplicate key")
    assert is_noted(dataset, "1 row with an empty key")
    assert is_noted(dataset, "A.x", "disagree")


def test_keys_that_differ_in_case_stay_apart():
    tables = {
        "A": pd.DataFrame({"A_id": ["ab", "AB"], "x": [1, 2]}),
        "B": pd.DataFrame({"B_id": [1, 2, 3], "A_id": ["ab", "AB", "Ab"], "y": [3, 4, 6]}),
    }
    assert links(load_tables(tables, schema()), "R", "B", "A") == [(0, 1), (1, 0)]


def test_other_names_composite_keys_and_types():
    tables = {
        "sites": pd.DataFrame({"town": ["a", "a", "b"], "nr": [1, 2, 1], "x": [7, 9, 7]}),
        "visits": pd.DataFrame({"t": ["b", "a", "b"], "n": [1, 2, 2], "ref": [1, 2, 3], "y": ["1", "two", "3"]}),
    }
    section = {
        "A": {"table": "sites", "key": ["town", "nr"], "types": {"x": "category"}},
        "B": {"table": "visits.csv", "key": "ref", "types": {"y": "number"}},
        "R": {"keys": {"A": ["t", "n"]}},
    }
    dataset = load_tables(tables, schema(tables=section))
    assert links(dataset, "R", "B", "A") == [(0, 2), (1, 1)]
    assert cells(dataset, "A", "x") == ["7", "9", "7"]
    assert cells(dataset, "B", "y") == [1, None, 3]


def test_a_foreign_key_into_another_column():
    tables = frames()
    tables["B"]["A_id"] = [4, 4, 1, 2, 2]
    dataset = load_tables(tables, schema(tables={"R": {"references": {"A": "x"}}}))
    assert dataset.links["R", "A"].tolist() == [2, 2, 0, 1, 1]


def test_roles_in_a_table_that_refers_to_itself():
    between = {
        "boss": {"entity": "P", "cardinality": "many"},
        "report": {"entity": "P", "cardinality": "one"},
    }
    people = pd.DataFrame({"P_id": [3, 1, 2], "boss_id": [1, None, 1], "x": [1, 2, 4]})
    dataset = load_tables({"P": people}, {"entities": {"P": ["x"]}, "relationships": {"M": {"between": between}}})
    assert links(dataset, "M", "boss", "report") == [(0, 1), (0, 2)]


def test_columns_narrow_a_schema():
    assert attributes(load_tables(REFERENCE, columns=["user.type", "Content"])) == {
        "User.Type",
        "Post.Content",
    }
    with pytest.raises(InputError, match=r"did you mean 'User\.Type'"):
        load_tables(REFERENCE, columns=["User.Typo"])


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"entities": {"A": ["z"]}}, "unknown column 'z'"),
        ({"entities": {"C": []}}, "unknown table 'C'"),
        (schema(b="many"), "has no table 'R'"),
        (schema(a="one", b="many"), "foreign key of A.*'B_id'"),
        (schema(tables={"Z": {}}), "unknown item 'Z'"),
        (schema(tables={"A": {"kye": "x"}}), "tables.A: unknown key 'kye'"),
        (schema(tables={"A": {"key": 3}}), "key: expected a list"),
        (schema(tables={"A": {"key": []}}), "name its key"),
        (schema(tables={"A": {"implied": "yes"}}), "true or false"),
        (schema(tables={"A": {"types": {"x": "colour"}}}), "unknown type 'colour'"),
        (schema(tables={"R": {"keys": {"A": ["A_id", "y"]}}}), "does not fit the key"),
        (schema(tables={"R": {"keys": {"A": "y"}}}), "no value of y"),
        (schema(tables={"R": {"keys": {"Q": "y"}}}), "unknown role 'Q'"),
        ({"entities": {"B": ["B_id"]}, "tables": {"B": {"types": {"B_id": "number"}}}}, "holds no number"),
        ({"entities": {"B": ["B_id"]}, "tables": {"B": {"types": {"B_id": "date"}}}}, "is a date"),
    ],
)
def test_a_schema_that_does_not_fit_is_refused(document, cause):
    with pytest.raises(InputError, match=cause):
        load_tables(frames(), document)


def test_two_relationships_cannot_share_a_column_by_convention():
    document = schema()
    document["relationships"]["S"] = document["relationships"]["R"]
    with pytest.raises(InputError, match="same columns as R"):
        load_tables(frames(), document)


def test_the_schema_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8").partition("How items are")[2]
    staff = pd.DataFrame(
        [["a", 50, 3, "x", 2, None], ["b", 30, 1, "y", 1, "a"], ["c", 35, 1, "x", 2, "b"]],
        columns=["badge", "pay", "grade", "office_town", "office_nr", "reports_to"],
    )
    offices = pd.DataFrame({"town": ["x", "x", "y"], "nr": [1, 2, 1], "floor_space": [10, 40, 25]})
    document = tomllib.loads(page.partition("```toml")[2].partition("```")[0])
    dataset = load_tables({"staff": staff, "offices": offices}, document)
    assert links(dataset, "WorksIn", "Person", "Office") == [(0, 1), (1, 2), (2, 1)]
    assert links(dataset, "Manages", "boss", "report") == [(0, 1), (1, 2)]
    assert cells(dataset, "Person", "grade") == ["3", "1", "1"]

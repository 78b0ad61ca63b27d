import re
from random import Random

import pytest
from cases import ROOT, SOCIAL, listed_marks, marks_by_pair, named, one_table, reference, short
from zhang import zhang_pag

from relfci_asp import InputError, discover
from relfci_asp.relational.model import Model
from relfci_asp.relational.model_file import model_from_document, model_to_document, schema_from_document
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth
from relfci_asp.relational.variables import Attribute, Pair, canonical
from relfci_asp.verification.scoring import score, total


def scored(models, **options):
    return total(score(discover(model, **options).edges, Truth(model)) for model in models)


def models_in(file):
    return [model_from_document(case["model"]) for case in reference(file)]


def test_the_papers_example():
    result = discover(SOCIAL)
    assert result.required == ["[Post, Reacts, User].Sentiment -> [Post].Engagement"]
    assert result.confounded == ["[Post, Reacts, User].Activity <-> [Post].Engagement"]
    assert set(result.possible) == {
        "[Post].Content ~> [Post].Engagement",
        "[User].Type ~> [User].Activity",
        "[User].Type ~> [User].Sentiment",
        "[User].Sentiment ~> [User].Type",
    }
    assert discover(named("figure-2-twin")["model"]).edges == result.edges


def test_the_appendix_example_is_the_reference_model():
    assert (
        marks_by_pair(discover(ROOT / "examples" / "appendix.toml").edges).keys()
        == listed_marks(named("appendix")).keys()
    )


def test_a_paagg_repeats_a_dependency_along_the_paths():
    graph = discover(SOCIAL).paagg("User")
    engagement = "[User, Reacts, Post].Engagement"
    for sentiment in ("[User].Sentiment", "[User, Reacts, Post, Reacts, User].Sentiment"):
        assert graph.edges[sentiment, engagement]["marks"] == {sentiment: "tail", engagement: "arrow"}
    assert graph.number_of_edges() == 9


@pytest.mark.parametrize(
    "models",
    [
        lambda: models_in("grid"),
        lambda: [random_model(f"test {seed}", 2 + seed % 3, 6 + seed % 4 * 2, seed // 12 % 3) for seed in range(180)],
    ],
    ids=["grid", "fresh"],
)
def test_relational_models_get_every_edge_and_no_wrong_mark(models):
    counts = scored(models())
    assert counts.wrong_marks == 0
    assert counts.summary()["recall"] == 1
    assert counts.summary()["precision"] >= 0.99
    assert counts.summary()["marks_recovered"] >= 0.59


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"depth": 0}, {"depth": 1}, {"depth": 2}], ids=str)
def test_the_special_cases_get_no_wrong_mark_at_any_depth(options):
    counts = scored(models_in("special"), **options)
    assert (counts.wrong_marks, counts.right_edges) == (0, counts.true_edges)


def test_a_tail_is_not_read_off_an_intersection():
    between = {"A": "many", "B": "many"}
    model = model_from_document(
        {
            "entities": {"A": [], "B": ["b"]},
            "relationships": {"R": {"between": between, "attributes": ["x", "y", "z", "L", "M"]}},
            "latent": ["R.L", "R.M"],
            "dependencies": [
                *("[R, A, R].L -> [R].y", "[R, B, R].M -> [R].y", "[R, B].b -> [R].M", "[R].x -> [R].M"),
                *("[R].z -> [R].L", "[R].M -> [R].z", "[B, R].x -> [B].b"),
            ],
        }
    )
    assert scored([model]).wrong_marks == 0


def test_r4_puts_no_tail_on_a_dependency_when_the_cause_runs_along_another_path():
    model = model_from_document(
        {
            "entities": {"B": ["a", "b", "c"], "C": ["M"]},
            "relationships": {"R": {"between": {"B": "one", "C": "many"}, "attributes": ["x", "y", "H"]}},
            "latent": ["R.H", "C.M"],
            "dependencies": [
                *("[B, R].H -> [B].a", "[B].b -> [B].a", "[R, B].a -> [R].x", "[R, B].c -> [R].x"),
                *("[R, C].M -> [R].x", "[R].x -> [R].y", "[R, C, R].H -> [R].y"),
            ],
        }
    )
    assert scored([model, random_model("0 (3, 10, 2) 799", 3, 10, 2)]).wrong_marks == 0


def test_one_entity_gives_the_reference_pag():
    for case in reference("one-entity"):
        assert marks_by_pair(discover(case["model"]).edges) == listed_marks(case, "pag"), case["name"]


def test_a_pair_that_only_possible_d_sep_separates():
    # Spirtes, Glymour and Scheines' example: no set of neighbours separates a and e.
    model = one_table("ua ub ve vd cb cd be da", latent="uv")
    result = discover(model)
    assert short(result) == {"a <-> b", "d <-> e", "c o-> b", "c o-> d", "b --> e", "d --> a"}
    assert "given {[T].b, [T].c, [T].d}" in result.explain("[T].a - [T].e")


@pytest.mark.parametrize("selection", [False, True])
def test_one_entity_equals_zhangs_pag(selection):
    seen = set()
    for seed in range(120):
        random = Random(seed)
        names = random.sample("abcdefghi", 9)
        arcs = [one + other for at, one in enumerate(names) for other in names[at + 1 :] if random.random() < 0.3]
        used = [name for name in names if name in "".join(arcs)]
        latent = [name for name in used[:2] if used[0] + used[1] not in arcs]
        selected = used[-random.randint(1, 2) :] if selection else []
        result = discover(one_table(" ".join(arcs), latent, selected), selection_bias=selection)
        found = {
            (edge.left[4:], edge.right[4:]): edge.right_end for each in result.edges for edge in (each, each.reversed())
        }
        assert found == zhang_pag(arcs, latent, selected), seed
        seen |= {edge.mark for edge in result.edges}
    assert ({"---", "--o"} <= seen) if selection else seen == {"-->", "o->", "<->", "o-o"}


def test_selection_bias_is_refused_on_linked_tables():
    with pytest.raises(InputError, match="selecting rows also changes which rows are related"):
        discover(SOCIAL, selection_bias=True)


def test_no_latents_orients_as_much_as_rcd():
    models = [model for model in models_in("grid") if not model.latent]
    edges = [(edge, model) for model in models for edge in discover(model, no_latents=True).edges]
    assert len(edges) == sum(len(model.dependencies) for model in models)
    assert {edge.mark for edge, _ in edges} == {"-->", "o-o"}
    assert all(edge.pair in model.dependencies for edge, model in edges if edge.mark == "-->")
    assert sum(edge.mark == "-->" for edge, _ in edges) >= 0.81 * len(edges)


@pytest.mark.parametrize("seed", range(25))
def test_renaming_and_reordering_change_nothing(seed):
    model, random = random_model(f"rename {seed}", 2 + seed % 3, 10, 1 + seed % 2), Random(seed)
    names = [*model.schema.items, *(attribute.name for attribute in model.schema.attributes)]
    renamed = dict(zip(names, random.sample([f"n{number}" for number in range(99)], len(names))))

    def rename(value, mapping):
        if isinstance(value, str):
            return re.sub(r"\w+", lambda word: mapping.get(word[0], word[0]), value)
        if isinstance(value, dict):
            return dict(random.sample([(rename(k, mapping), rename(v, mapping)) for k, v in value.items()], len(value)))
        return (
            random.sample([rename(each, mapping) for each in value], len(value)) if isinstance(value, list) else value
        )

    def readings(result):
        return [str(each) for edge in result.edges for each in (edge, edge.reversed())]

    again = readings(discover(rename(model_to_document(model), renamed)))
    assert sorted(rename(again, {new: old for old, new in renamed.items()})) == sorted(readings(discover(model)))


def test_no_wrong_mark_across_a_relationship_without_direction():
    role, random, marked = {"entity": "P", "cardinality": "many"}, Random(0), 0
    schema = schema_from_document(
        {
            "entities": {"P": ["a", "b", "c", "h"]},
            "relationships": {"F": {"between": {"one": role, "other": role}, "attributes": ["t"], "undirected": True}},
        }
    )
    for _ in range(40):
        order = random.sample(schema.attributes, 5)
        options = [
            Pair(cause, canonical(effect))
            for at, effect in enumerate(order)
            for cause in schema.variables(effect.item, 2)
            if cause.attribute in order[:at]
        ]
        model = Model(schema, tuple(random.sample(options, 4)), frozenset([Attribute("P", "h")]))
        truth = Truth(model)
        for edge in discover(model).edges:
            marked += edge.mark != "o-o"
            assert all(found in ("o", true) or true == "?" for found, true in zip(edge.mark, truth.mark(edge.pair)))
    assert marked > 40

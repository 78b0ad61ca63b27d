"""Simulated tables have the model's shape and coefficients, and are saved safely."""

import numpy as np
import pandas as pd
import pytest

from relfci_asp.errors import InputError
from relfci_asp.relational.model_file import model_from_document, read_model
from relfci_asp.simulation import simulate, write_folder
from relfci_asp.sources import load_tables

DOCUMENT = {
    "entities": {"A": ["x", "y", "hidden"], "B": ["b"], "C": ["c"]},
    "relationships": {
        "R": {"between": {"A": "many", "B": "many"}, "attributes": ["r"]},
        "S": {"between": {"A": "many", "B": "many", "C": "one"}},
        "M": {
            "between": {
                "boss": {"entity": "A", "cardinality": "many"},
                "report": {"entity": "A", "cardinality": "one"},
            }
        },
    },
    "latent": ["A.hidden"],
    "dependencies": ["[A].hidden -> [A].x", "[A].x -> [A].y", "[A, R, B].b -> [A].y"],
}
MODEL = model_from_document(DOCUMENT)


def test_the_skeleton_respects_the_schema():
    dataset = simulate(MODEL, 200)
    assert set(map(str, dataset.columns)) == {"A.x", "A.y", "B.b", "C.c", "R.r"}
    for name, relationship in MODEL.schema.relationships.items():
        for role, entity, many in relationship.participants:
            linked = dataset.links[name, role]
            assert dataset.rows[entity] >= 200 and len(linked) == dataset.rows[name]
            assert 0 <= linked.min() <= linked.max() < dataset.rows[entity]
            assert (len(set(linked)) < len(linked)) == many
    assert not (dataset.links["M", "boss"] == dataset.links["M", "report"]).any()


def test_an_effect_is_unit_noise_plus_means_of_standardised_causes():
    dataset = simulate(MODEL, 10_000, seed=2)
    x, y, b = (dataset.columns[each].values for each in (("A", "x"), ("A", "y"), ("B", "b")))
    means = pd.Series(b[dataset.links["R", "B"]] / b.std()).groupby(dataset.links["R", "A"]).mean()
    causes = np.column_stack([x / x.std(), means.reindex(range(len(y)), fill_value=0)])
    weights = np.linalg.lstsq(causes, y)[0]
    assert np.abs(weights) == pytest.approx([0.75, 0.75], abs=0.28)
    assert (y - causes @ weights).std() == pytest.approx(1, abs=0.03)


def test_the_seed_decides_and_the_order_of_the_model_does_not():
    backwards = {
        **DOCUMENT,
        "entities": {name: each[::-1] for name, each in reversed(DOCUMENT["entities"].items())},
        "dependencies": DOCUMENT["dependencies"][::-1],
    }
    one, same, other = (
        simulate(model, 50, seed).columns["A", "y"].values
        for model, seed in ((MODEL, 1), (model_from_document(backwards), 1), (MODEL, 2))
    )
    assert np.array_equal(one, same) and not np.array_equal(one, other)


def test_selection_relates_the_causes_of_one_selector_only():
    causes = ["[T].a -> [T].s", "[T].b -> [T].s", "[T].c -> [T].t"]
    document = {"entities": {"T": list("abcst")}, "dependencies": causes, "selection": ["T.s", "T.t"]}
    dataset = simulate(model_from_document(document), 10_000)
    correlations = np.abs(np.corrcoef([column.values for column in dataset.columns.values()]))
    assert dataset.rows["T"] >= 10_000 and correlations.shape == (3, 3)
    assert correlations[0, 1] > 0.08 and correlations[0, 2] < 0.03


@pytest.mark.parametrize("options", [{"rows": 0}, {"rows": 2.5}, {"rows": 10**9}, {"seed": -1}])
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        simulate(MODEL, **options)


def test_a_folder_reads_back(tmp_path):
    dataset = simulate(MODEL, 30)
    write_folder(dataset, tmp_path / "new")
    assert read_model(tmp_path / "new/schema.toml").schema == MODEL.observed_schema
    assert list(pd.read_csv(tmp_path / "new/M.csv")) == ["boss_id", "report_id"]
    loaded = load_tables(tmp_path / "new")
    assert dict(loaded.rows) == dataset.rows
    for attribute, column in dataset.columns.items():
        assert np.sort(loaded.columns[attribute].values) == pytest.approx(np.sort(column.values))


@pytest.mark.parametrize("name", ["S.csv", "schema.json"])
def test_nothing_is_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name}: already exists"):
        write_folder(simulate(MODEL, 5), tmp_path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("entities", [{"../A": []}, {"a\\b": []}, {"A": [], "a": []}, {"A": ["A_id"]}])
def test_names_that_cannot_be_stored_are_refused(tmp_path, entities):
    with pytest.raises(InputError):
        write_folder(simulate(model_from_document({"entities": entities}), 5), tmp_path / "new")
    assert not list(tmp_path.iterdir())

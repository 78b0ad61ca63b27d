"""A short run of the calibration benchmark, and nulls that the oracle picks on other skeletons."""

from functools import partial
from random import Random

import numpy as np
import pytest

from relfci_asp.benchmarks.calibration import DESIGNS, Design, clusters, rejections, same_attribute
from relfci_asp.independence.oracle import Oracle
from relfci_asp.relational.model_file import model_from_document
from relfci_asp.simulation import simulate
from relfci_asp.statistics import make_test

PERSON = {"entity": "A", "cardinality": "many"}


@pytest.mark.parametrize(
    "name",
    [
        "same attribute, 160 clusters",
        "parent's column, 160 unequal clusters",
        "parent's column, 30 clusters, 8 covariates",
        "many-to-many, two means over the same sets",
        "the same with empty cells",
        "categories, a parent's against its children's",
        "categories given a category",
    ],
)
def test_the_level_holds_where_fishers_z_fails(name):
    design = DESIGNS[name]
    null = rejections(design, 0, 100, ("linear",))
    assert null["linear"] <= 0.1 < null["fisher_z"]
    assert null["undecided"] <= 0.05
    assert rejections(design, 2 * design.effect, 10, ("linear",))["linear"] >= 0.9


@pytest.mark.parametrize(
    ("between", "dependency"),
    [
        ({"from": PERSON, "to": PERSON}, "[A, from:R:to, A].u -> [A].x"),
        ({"A": "many", "B": "many", "C": "one"}, "[A, R, B].b -> [A].x"),
        ({"A": "many", "B": "many"}, "[R, A, R].r -> [R].s"),
    ],
)
def test_true_nulls_are_rejected_at_about_the_level(between, dependency):
    model = model_from_document(
        {
            "entities": {"A": ["u", "x", "y"], "B": ["b"], "C": ["c"]},
            "relationships": {"R": {"between": between, "attributes": ["r", "s"]}},
            "dependencies": [dependency, "[A].x -> [A].y"],
        }
    )
    choose, p_values = Random(0), []
    lists = [model.schema.variables(item, 4) for item in "AR"]
    for seed in range(8):
        drawn = (choose.sample(choose.choice(lists), choose.randint(2, 4)) for _ in range(400))
        queries = [(x, y, tuple(given)) for x, y, *given in drawn]
        nulls = [each for each, truth in zip(queries, Oracle(model).answer(queries)) if truth.independent]
        p_values += [each.p_value for each in make_test(simulate(model, 400, seed)).answer(nulls)]
    assert len(p_values) > 1000
    assert 0.02 < np.mean(np.array(p_values) < 0.05) <= 0.07


def test_covariates_of_the_clusters_do_not_bias_a_same_attribute_test():
    design = Design(partial(clusters, 160), partial(same_attribute, covariates=25), 0)
    assert rejections(design, 0, 30, ("linear",))["linear"] <= 0.14

from random import Random

import networkx as nx
import pytest
from cases import listed_marks, named, reference

import relfci_asp
from relfci_asp.independence.oracle import Oracle
from relfci_asp.relational.abstract_graph import AbstractGroundGraph
from relfci_asp.relational.model_file import model_from_document
from relfci_asp.relational.notation import parse_variable
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth


def test_the_oracle_gives_the_reference_answers():
    queries = reference("separations")
    assert len(queries) == 1200
    for name in {query["name"] for query in queries}:
        model = model_from_document(named(name)["model"])
        mine = [query for query in queries if query["name"] == name]
        parsed = [[parse_variable(model.schema, text) for text in (each["x"], each["y"], *each["z"])] for each in mine]
        answers = Oracle(model).answer([(x, y, tuple(given)) for x, y, *given in parsed])
        assert [answer.independent for answer in answers] == [query["separated"] for query in mine], name


def test_graphs_have_the_reference_sizes():
    for size in reference("graph-sizes"):
        model = model_from_document(named(size["name"])["model"])
        graph = AbstractGroundGraph(model, size["perspective"], 4).to_networkx()
        intersections = sum(isinstance(node, frozenset) for node in graph)
        found = (len(graph) - intersections, intersections, graph.number_of_edges())
        assert found == (size["variables"], size["intersections"], size["edges"]), size


@pytest.mark.parametrize("file", ["grid", "special", "one-entity"])
def test_true_edges_equal_the_reference(file):
    for case in reference(file):
        assert Truth(model_from_document(case["model"])).edges == listed_marks(case), case["name"]


@pytest.mark.parametrize("seed", range(6))
def test_batched_separation_equals_networkx_on_the_full_graph(seed):
    model, random = random_model(seed, 3, 8, 0, hops=1), Random(seed)
    for perspective in model.schema.items:
        graph = AbstractGroundGraph(model, perspective, 4).to_networkx()
        variables = model.schema.variables(perspective, 4)
        drawn = [random.sample(variables, min(len(variables), random.randint(2, 6))) for _ in range(25)]
        answers = Oracle(model).answer([(x, y, tuple(given)) for x, y, *given in drawn])
        for (x, y, *given), answer in zip(drawn, answers):
            one, other, conditions = (
                {*each} | {node for node in graph if isinstance(node, frozenset) and node & {*each}}
                for each in ([x], [y], given)
            )
            one, other = one - conditions, other - conditions
            assert answer.independent == (not one & other and nx.is_d_separator(graph, one, other, conditions))


@pytest.mark.parametrize(("entities", "number"), [(3, 113), (3, 56), (4, 50)])
def test_no_true_edge_joins_a_pair_that_the_search_separates(entities, number):
    """In these models, only a set beyond a pair's ancestors separates it."""
    model = random_model(f"0 {(entities, 12, 2)} {number}", entities, 12, 2)
    assert {edge.pair.standard() for edge in relfci_asp.discover(model).edges} == Truth(model).edges.keys()

"""Whole discoveries on simulated and real tables."""

import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cases import ROOT, SOCIAL, marks_by_pair
from tables import ends, joined

from relfci_asp import InputError, discover, independence_test, load_result, read_model
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth
from relfci_asp.simulation import simulate
from relfci_asp.simulation.folder import as_frame
from relfci_asp.verification.scoring import score, total


def frames(model, rows, seed=0):
    dataset = simulate(model, rows, seed)
    return {item: as_frame(dataset, item) for item in dataset.schema.items}


@pytest.fixture(scope="module")
def social():
    # With some signs, the two paths from Activity to Engagement cancel; with this seed's they do not.
    return frames(read_model(SOCIAL), 5000, seed=5)


def test_the_papers_example_is_recovered_from_tables_without_a_schema(social):
    true, found = (marks_by_pair(discover(source).edges) for source in (SOCIAL, social))
    assert found.keys() == true.keys()
    assert all(sign in ("o", right) for pair in true for sign, right in zip(found[pair], true[pair]))
    assert discover(social).required == ["[Post, Reacts, User].Sentiment -> [Post].Engagement"]
    more = frames(read_model(SOCIAL), 30_000, seed=5)
    assert marks_by_pair(discover(more, min_confidence=0.5).edges) == true


def test_reordering_rows_and_columns_changes_nothing(social):
    shuffled = {item: frame.sample(frac=1, random_state=1).iloc[:, ::-1] for item, frame in reversed(social.items())}
    assert list(map(str, discover(shuffled).edges)) == list(map(str, discover(social).edges))


def test_random_models_are_mostly_right_and_never_cyclic():
    scores = []
    for seed in range(30):
        model = random_model(f"tables {seed}", 2 + seed % 2, 6, 1)
        result = discover(frames(model, 3000, seed), schema=model)
        causes = nx.DiGraph((edge.left.attribute, edge.right.attribute) for edge in result.edges if edge.mark == "-->")
        assert nx.is_directed_acyclic_graph(causes)
        scores.append(score(result.edges, Truth(model)))
    shares = total(scores).summary()
    assert shares["precision"] >= 0.95 and shares["recall"] >= 0.75 and shares["marks_right"] >= 0.9


def test_the_other_rows_of_a_large_group_do_not_hide_the_groups_cause():
    random = np.random.default_rng(0)
    size, mood, school = random.normal(size=200), random.normal(size=200), np.repeat(np.arange(200), 80)
    pupils = {
        "Pupil_id": np.arange(16_000),
        "School_id": school,
        "score": (size + mood)[school] + random.normal(size=16_000),
    }
    result = discover(
        {"Pupil": pd.DataFrame(pupils), "School": pd.DataFrame({"School_id": np.arange(200), "size": size})}
    )
    assert {frozenset((edge.left.attribute.name, edge.right.attribute.name)) for edge in result.edges} == {
        frozenset({"size", "score"}),
        frozenset({"score"}),
    }


def test_two_near_copies_do_not_hide_each_others_edge():
    random = np.random.default_rng(0)
    length = random.normal(size=500)
    columns = {
        "length": length,
        "width": length + 0.05 * random.normal(size=500),
        "weight": length + random.normal(size=500),
    }
    result = discover(pd.DataFrame(columns))
    assert sum("weight" in str(edge) for edge in result.edges) == 1
    assert any("too alike to tell apart" in note for note in result.notes)


def test_paths_that_cancel_make_no_collider():
    # a causes d through b and through c, with opposite signs: a and d are uncorrelated until one path is blocked.
    a, noise_b, noise_c, noise_d = np.random.default_rng(0).normal(size=(4, 5000))
    b, c = a + noise_b, a + noise_c
    result = discover(pd.DataFrame({"a": a, "b": b, "c": c, "d": b - c + noise_d}))
    assert "given nothing" in result.explain("[Table].a - [Table].d")
    assert all(edge.right == "[Table].d" for edge in result.edges if edge.right_end == "arrow")


def test_a_balanced_panel_gets_no_edge_from_its_design():
    random = np.random.default_rng(0)
    panel = pd.DataFrame({"subject_id": np.repeat(range(500), 6), "week": np.tile(range(6), 500)})
    panel["x"] = 0.5 * panel.week + random.normal(size=3000)
    panel["y"] = panel.x + random.normal(size=3000)
    result = discover(panel)
    assert not any(edge.left.attribute.name == "week" and edge.left.path.hops for edge in result.edges)
    assert {"[Table].week o-> [Table].x", "[Table].x o-o [Table].y"} <= set(map(str, result.edges))
    assert not result.required
    panel["week"] = panel.week.map("week {}".format)
    assert not any(edge.left.attribute.name == "week" and edge.left.path.hops for edge in discover(panel).edges)


@pytest.mark.parametrize("levels", [[1, 2, 3], ["1", "2", "3"]])
def test_a_declared_category_is_one_even_if_its_levels_are_numbers(levels):
    random = np.random.default_rng(0)
    arm = random.integers(3, size=3000)
    trial = pd.DataFrame(
        {"arm": pd.Categorical.from_codes(arm, levels), "y": 2 * (arm == 1) + random.normal(size=3000)}
    )
    assert len(discover(trial).edges) == 1


def test_whole_numbers_that_may_be_ids_get_a_warning():
    chick = np.repeat(np.arange(101, 151), 10)
    weights = pd.DataFrame(
        {"chick": chick, "diet": np.where(chick > 120, "a", "b"), "weight": np.linspace(0, 1, 500) ** 2 % 0.07}
    )
    assert any(
        "chick is taken for a measurement, but it repeats and fixes diet" in note for note in discover(weights).notes
    )


def test_too_few_rows_leave_circles():
    result = discover(pd.DataFrame(np.random.default_rng(0).normal(size=(6, 3)), columns=list("abc")))
    assert [(edge.mark, edge.tested) for edge in result.edges] == [("o-o", False)] * 3
    assert load_result(result.to_dict()).edges == result.edges


def test_one_test(social):
    x, y = "[Post].Engagement", "[Post, Reacts, User].Type"
    assert independence_test(social, x, y).p_value < 1e-9
    assert independence_test(social, x, y, ["[Post, Reacts, User].Sentiment"]).independent
    with pytest.raises(InputError, match="must start at the same item"):
        independence_test(social, x, "[User].Type")


def test_a_proof_ends_in_tests_with_their_p_values_and_survives_saving(social, tmp_path):
    result = discover(social)
    result.save(tmp_path / "result.json")
    edge = "[User, Reacts, Post].Engagement <-- [User].Sentiment"
    assert re.search(
        r"\(rbo; rbo\.lp:\d+; perspective \w+\)\n.*\(p = 0\.\d+, r = .*left out \(p = ", result.explain(edge)
    )
    for again in (load_result(tmp_path / "result.json"), pickle.loads(pickle.dumps(result))):
        assert again.explain(edge) == result.explain(edge)
        assert again.to_dict() == result.to_dict()


def test_stability_is_high_for_strong_edges_whatever_the_workers(social):
    one, two = (discover(social, stability=4, workers=count) for count in (1, 2))
    assert one.edges == two.edges
    assert all(edge.stability.edge == 1 for edge in one.edges)
    with pytest.raises(InputError, match="resampling needs tables"):
        discover(SOCIAL, stability=4)


@pytest.mark.parametrize("knowledge", [None, ROOT / "examples" / "flights" / "knowledge.toml"])
def test_the_flights_make_sense(knowledge):
    result = discover(ROOT / "examples" / "flights", knowledge=knowledge)
    order = {"dep_delay": 1, "air_time": 2, "arr_delay": 3}  # the rest is settled before a flight leaves
    for edge in ends(result):
        left, right = (order.get(each.attribute.name, 0) for each in edge.pair)
        assert edge.right_end != "arrow" or left < right, edge
        assert edge.right_end != "tail" or right < left, edge
    assert {"air_time distance", "arr_delay dep_delay"} <= joined(result)
    assert not knowledge or "[Flight].distance -> [Flight].air_time" in result.required

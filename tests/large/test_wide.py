"""Many columns: bounded memory, a target's neighbourhood, and refusals whose advice works."""

import re

import numpy as np
import pandas as pd
import pytest
from cases import ROOT

import relfci_asp
from relfci_asp.engine import orientation
from relfci_asp.independence.oracle import Oracle
from relfci_asp.relational import limits
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth
from relfci_asp.search import tester
from relfci_asp.simulation import simulate
from relfci_asp.verification.scoring import score


def wide(columns):
    """a -> y <- b and y -> z, among chains that have nothing to do with them."""
    values = np.random.default_rng(0).normal(size=(5000, columns))
    values[:, 1::2] += values[:, ::2]
    table = pd.DataFrame(values[:, 4:]).add_prefix("v")
    a, b, y, z = np.random.default_rng(2).normal(size=(4, 5000))
    return table.assign(a=a, b=b, y=a + b + y, z=a + b + y + z)


def test_small_batches_and_no_kept_answers_change_nothing(monkeypatch):
    model = random_model("bounded", 3, 10, 2)
    expected, sizes, answer = relfci_asp.discover(model).edges, [], Oracle.answer
    monkeypatch.setattr(tester, "QUERIES_A_BATCH", 7)
    monkeypatch.setattr(tester, "MOST_KEPT", 0)
    monkeypatch.setattr(Oracle, "answer", lambda self, queries: sizes.append(len(queries)) or answer(self, queries))
    assert relfci_asp.discover(model).edges == expected
    assert max(sizes) == 7


@pytest.mark.parametrize("seed", range(3))
def test_settling_in_rounds_leaves_no_dispute_and_few_wrong_marks(seed, monkeypatch):
    model = random_model(f"rounds {seed}", 1, 28, 3, hops=0, attributes=19)
    table = pd.DataFrame({each.name: column.values for each, column in simulate(model, 5000, seed).columns.items()})
    monkeypatch.setattr(orientation, "MOST_SETTLED_AT_ONCE", 0)
    result = relfci_asp.discover({"A": table})
    assert all(each.kind == "overruled" for each in result.conflicts)
    assert score(result.edges, Truth(model)).summary()["marks_right"] > 0.85


def test_a_target_among_many_columns_is_searched_near_itself():
    result = relfci_asp.discover(wide(60), target="y", knowledge={"tiers": [["v0"], ["v1", "z"]]})
    assert list(map(str, result.edges)) == [
        "[Table].a o-> [Table].y",
        "[Table].b o-> [Table].y",
        "[Table].y --> [Table].z",
    ]
    assert len(result.schema.attributes) == 4 and "of 60" in result.notes[0]


def test_too_many_columns_are_refused_and_a_target_or_fewer_then_work(monkeypatch):
    monkeypatch.setattr(limits, "MOST_PAIRS", 50 * 49 // 2)
    table = wide(52)
    with pytest.raises(relfci_asp.InputError, match="limit is 1,225; name a --target, or choose fewer with --column"):
        relfci_asp.discover(table)
    assert relfci_asp.discover(table, target="y").required == ["[Table].y -> [Table].z"]
    assert "[Table].y -> [Table].z" in relfci_asp.discover(table, columns=table.columns[2:]).required


def test_the_hops_that_a_refusal_advises_are_the_most_that_fit(monkeypatch):
    monkeypatch.setattr(limits, "MOST_PAIRS", 40)
    with pytest.raises(relfci_asp.InputError) as refusal:
        relfci_asp.discover(ROOT / "examples" / "social.toml", hops=6)
    advised = int(re.search(r"--hops\) to (\d)", str(refusal.value))[1])
    assert relfci_asp.discover(ROOT / "examples" / "social.toml", hops=advised).edges
    with pytest.raises(relfci_asp.InputError):
        relfci_asp.discover(ROOT / "examples" / "social.toml", hops=advised + 1)


def test_edges_among_much_noise_are_called_luck_and_the_advised_level_removes_them():
    noise = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 80))).add_prefix("v")
    result = relfci_asp.discover(noise)
    level = float(re.search(r"Among 3,160 pairs some look related by luck.*--alpha (\S+)\.$", result.notes[0])[1])
    assert len(result.edges) > 10 > 3 > len(relfci_asp.discover(noise, alpha=level).edges)
    assert not any("luck" in note for note in relfci_asp.discover(wide(80)).notes)

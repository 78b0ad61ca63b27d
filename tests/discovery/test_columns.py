"""The tests fit the columns: skewed numbers, counts and interacting categories fake no edge."""

import numpy as np
import pandas as pd
import pytest
from tables import ends, joined

from relfci_asp import discover

SEEDS = range(3)


@pytest.mark.parametrize("seed", SEEDS)
def test_effects_that_multiply(seed):
    rain, sun, one, other = np.random.default_rng(seed).normal(size=(4, 5000))
    logs = {"rain": rain, "sun": sun, "crop": 0.6 * (rain + sun) + 0.5 * one, "weeds": 0.6 * (rain + sun) + 0.5 * other}
    assert joined(discover(np.exp(pd.DataFrame(logs)))) == {"crop rain", "crop sun", "rain weeds", "sun weeds"}


@pytest.mark.parametrize("seed", SEEDS)
def test_skewed_causes_that_add_up(seed):
    a, b, c, d = np.random.default_rng(seed).exponential(size=(4, 5000)) ** 1.5
    table = pd.DataFrame({"a": a, "b": b, "c": a + b + c, "d": a + b + d})
    assert joined(discover(table)) == {"a c", "b c", "a d", "b d"}


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_and_rare_events_with_one_cause(seed):
    random = np.random.default_rng(seed)
    risk = random.normal(size=8000)
    claims, calls = random.poisson(np.exp(risk - 0.5), (2, 8000))
    fire = random.random(8000) < 1 / (1 + np.exp(3 - 2 * risk))
    table = pd.DataFrame({"risk": risk, "claims": claims, "calls": calls, "fire": fire})
    assert joined(discover(table, alpha=0.001)) == {"claims risk", "calls risk", "fire risk"}


@pytest.mark.parametrize("seed", SEEDS)
def test_small_counts_with_two_causes(seed):
    random = np.random.default_rng(seed)
    risk, miles = random.normal(size=(2, 5000))
    claims, calls = random.poisson(np.exp(0.7 * (risk + miles) - 1), (2, 5000))
    table = pd.DataFrame({"risk": risk, "miles": miles, "claims": claims, "calls": calls})
    assert "calls claims" not in joined(discover(table))


@pytest.mark.parametrize("switches", [2, 3])
def test_categories_that_act_only_together(switches):
    random = np.random.default_rng(0)
    on = random.random((switches, 8000)) < 0.6
    effects = random.random((2, 8000)) < np.where(on.all(axis=0), 0.9, 0.1)
    names = [*"abc"[:switches], "x", "y"]
    table = pd.DataFrame(dict(zip(names, np.where([*on, *effects], "high", "low"))))
    assert joined(discover(table)) == {f"{switch} {effect}" for switch in names[:-2] for effect in "xy"}


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_that_share_an_exposure_do_not_cause_it(seed):
    random = np.random.default_rng(seed)
    days = random.integers(1, 200, 2000)
    pace, charm, push = random.gamma(8, 1 / 8, (3, 2000))
    calls = random.poisson(3 * days * pace)
    small, large, hangups = (random.binomial(calls, np.minimum(0.1 * each, 1)) for each in (charm, push * charm, push))
    leads = random.poisson(0.3 * small + large)
    table = pd.DataFrame(
        {"days": days, "calls": calls, "small": small, "large": large, "hangups": hangups, "leads": leads}
    )
    assert not [edge for edge in ends(discover(table)) if edge.right.endswith("days") and edge.left_end == "tail"]


def test_noise_on_few_rows_follows_alpha():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(44, 40))).add_prefix("probe")
    result = discover(table, alpha=0.001)
    assert len(result.edges) <= 3  # 780 pairs
    assert all(edge.p_value <= 0.001 for edge in result.edges)


@pytest.mark.parametrize("hops", [3, 4])
def test_a_path_that_comes_back_leaves_out_its_own_row(hops):
    random = np.random.default_rng(0)
    guest, rows = random.integers(300, size=1500), np.arange(1500)
    tables = {
        "guests": pd.DataFrame({"guest_id": range(300), "height": random.normal(size=300)}),
        "stays": pd.DataFrame({"stay_id": rows, "guest_id": guest, "nights": random.normal(size=1500)}),
        "bills": pd.DataFrame({"bill_id": rows, "stay_id": rows, "guest_id": guest, "total": random.normal(size=1500)}),
    }
    assert not [edge for edge in discover(tables, hops=hops, alpha=0.001).edges if edge.tested]

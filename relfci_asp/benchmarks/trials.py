"""Pupils in schools with a treatment, whose true effect comes from setting it in every row of the same draw."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Trial(NamedTuple):
    tables: dict[str, pd.DataFrame]
    knowledge: dict[str, Any] | None
    truth: float


class _Schools:
    """Uneven schools, and noise that stays the same whatever the treatment."""

    def __init__(self, seed: int, count: int, size: int) -> None:
        self.random, self.count = np.random.default_rng(seed), count
        self.school = np.repeat(
            np.arange(count), np.maximum(self.random.lognormal(np.log(size), 0.5, count), 3).astype(int)
        )
        self.rest = self.each() + 0.4 * self.shared()[self.school]

    def each(self) -> Floats:
        return self.random.normal(size=len(self.school))

    def shared(self) -> Floats:
        return self.random.normal(size=self.count)

    def slope(self) -> float:
        return float(self.random.choice((-1, 1)) * self.random.uniform(0.3, 0.7))

    def of_others(self, values: Floats) -> Floats:
        return (np.bincount(self.school, values)[self.school] - values) / (np.bincount(self.school)[self.school] - 1)

    def trial(
        self, pupils: dict[str, Floats], schools: dict[str, Floats], score: Callable[[Floats], Floats], knowledge: Any
    ) -> Trial:
        dose = (pupils | schools)["dose"]
        tables = {
            "Pupil": pd.DataFrame({"School_id": self.school, **pupils, "score": score(dose)}),
            "School": pd.DataFrame({"School_id": range(self.count), **schools}),
        }
        return Trial(tables, knowledge, float((score(dose + 1) - score(dose)).mean()))


def confounded(seed: int, is_seen: bool) -> Trial:
    """`need` drives dose and score, and `offer` the dose alone. Nothing is known but the order in time."""
    drawn = _Schools(seed, 150, 30)
    offer, need, other = drawn.each(), drawn.each(), drawn.each()
    dose = drawn.slope() * offer + drawn.slope() * need + drawn.slope() * other + drawn.each()
    effect, bias = drawn.slope(), drawn.slope()
    earlier = {"offer": offer, "other": other} | ({"need": need} if is_seen else {})
    knowledge = {"tiers": [list(earlier), ["dose"], ["score"]]}
    return drawn.trial({**earlier, "dose": dose}, {}, lambda dose: effect * dose + bias * need + drawn.rest, knowledge)


def given_to_schools(seed: int) -> Trial:
    """Half of 30 schools are drawn for it."""
    drawn = _Schools(seed, 30, 60)
    dose, effect = drawn.random.permutation(np.arange(30.0) % 2), drawn.slope()
    return drawn.trial(
        {"age": drawn.each()},
        {"dose": dose},
        lambda dose: effect * dose[drawn.school] + drawn.rest,
        {"exogenous": ["dose"]},
    )


def spilling_over(seed: int) -> Trial:
    """A randomised dose also acts on the other pupils of a school."""
    drawn = _Schools(seed, 400, 8)
    own, spill = drawn.slope(), drawn.slope()
    return drawn.trial(
        {"dose": drawn.each()},
        {},
        lambda dose: own * dose + spill * drawn.of_others(dose) + drawn.rest,
        {"exogenous": ["dose"]},
    )


def within_schools(seed: int) -> Trial:
    """Something hidden in a school drives dose and score, but within it the dose is random."""
    drawn = _Schools(seed, 60, 30)
    hidden, effect = drawn.shared()[drawn.school], drawn.slope()
    knowledge = {"exogenous": [{"attribute": "dose", "within": "School"}]}
    return drawn.trial({"dose": hidden + drawn.each()}, {}, lambda dose: effect * dose + hidden + drawn.rest, knowledge)

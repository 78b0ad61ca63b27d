"""Pupils (P) in schools (S), drawn from a known model with the roughness of real data."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

KINDS = ("weak", "cluster_effects", "mixed_types", "noisy_measures", "sorting", "counts", "contagion")
_PATHS = {"PP": "[P]", "SS": "[S]", "SP": "[P, R, S]", "PS": "[S, R, P]"}  # by the items of cause and effect

Floats = NDArray[np.float64]
Arcs = dict[tuple[str, str], float]  # the coefficient of each cause and effect


class Rough(NamedTuple):
    model: dict[str, Any]  # with the keys of a model file
    tables: dict[str, pd.DataFrame]
    schema: dict[str, Any]
    arcs: Arcs  # among the observed attributes


def draw(
    seed: int, kinds: Collection[str], schools: int = 400, pupils: int = 12_000, shift: tuple[str, float] = ("", 0)
) -> Rough:
    """Six attributes of pupils and three of schools, with a hidden cause of two. Each kind can be on alone.

    `shift` raises one attribute in every row, and leaves all noise, links and units as they would have been.
    """
    random = np.random.default_rng(seed)
    order = random.permutation([f"p{i}" for i in range(6)] + [f"s{i}" for i in range(3)]).tolist()
    arcs, hidden = _draw_arcs(random, order, kinds)
    appeal = random.lognormal(0, 0.6, schools)
    school = random.choice(schools, pupils, p=appeal / appeal.sum())
    noise = {name: random.normal(size=pupils if _item(name) == "P" else schools) for name in hidden + order}
    if "sorting" in kinds:  # pupils pick schools by what is particular to each; no value changes by it
        pupil, place = (next(name for name in order if _item(name) == item) for item in "PS")
        seats = school[np.argsort(noise[place][school] + random.normal(size=pupils))]
        school[np.argsort(noise[pupil] + random.normal(size=pupils))] = seats
    size = np.bincount(school, minlength=schools).astype(float)

    def school_mean(column: Floats) -> Floats:
        return np.array([np.bincount(school, each, schools) for each in column]) / np.maximum(size, 1)

    # Each column has two rows: as it comes, and with the shift.
    def seen_from(item: str, source: str, column: Floats) -> Floats:
        return column if item == source else column[:, school] if item == "P" else _standard(school_mean(column))

    both: dict[str, Floats] = {}
    for name in hidden + order:
        column, item, observed = np.tile(noise[name], (2, 1)), _item(name), name in order
        for (cause, effect), weight in arcs.items():
            if effect == name:
                column += weight * seen_from(item, _item(cause), both[cause])
        if "counts" in kinds and observed and random.random() < 0.4:  # the size of a school is a cause
            column += 0.5 * seen_from(item, "S", _standard(size[None]))
        if "contagion" in kinds and item == "P" and observed and random.random() < 0.4:
            column += 1.5 * school_mean(column)[:, school]
        if "mixed_types" in kinds and observed:
            column = _retyped(random, _standard(column))
        both[name] = _standard(column)
        both[name][1] += shift[1] * (name == shift[0])
    values = {name: each[1] for name, each in both.items()}
    if "noisy_measures" in kinds:
        values = {name: each + random.uniform(0, 0.6) * random.normal(size=len(each)) for name, each in values.items()}

    names = {item: sorted(name for name in order if _item(name) == item) for item in "PS"}
    schema = {"hops": 2, "entities": names, "relationships": {"R": {"between": {"P": "one", "S": "many"}}}}
    model = {
        **schema,
        "entities": {item: names[item] + [name for name in hidden if _item(name) == item] for item in "PS"},
        "latent": [f"{_item(name)}.{name}" for name in hidden],
        "dependencies": [f"{_PATHS[_item(a) + _item(b)]}.{a} -> [{_item(b)}].{b}" for a, b in arcs],
    }
    tables = {
        "P": pd.DataFrame({"P_id": range(pupils), "S_id": school, **{name: values[name] for name in names["P"]}}),
        "S": pd.DataFrame({"S_id": range(schools), **{name: values[name] for name in names["S"]}}),
    }
    return Rough(model, tables, schema, {pair: weight for pair, weight in arcs.items() if pair[0] in order})


def _draw_arcs(random: np.random.Generator, order: list[str], kinds: Collection[str]) -> tuple[Arcs, list[str]]:
    """Also returns the hidden attributes."""
    arcs: Arcs = {}
    for at, effect in enumerate(order):
        for cause in order[:at]:
            chance = random.random()
            if chance < 0.25:
                arcs[cause, effect] = random.choice([-1, 1]) * random.uniform(0.25, 0.7)
            elif chance < 0.6 and "weak" in kinds:
                arcs[cause, effect] = random.normal(0, 0.07)
    hidden, of_pupils = ["hp0"], [name for name in order if _item(name) == "P"]
    for effect in random.choice(of_pupils, 2, replace=False).tolist():
        arcs["hp0", effect] = random.choice([-1, 1]) * random.uniform(0.3, 0.7)
    if "cluster_effects" in kinds:
        hidden.append("hs")
        for effect in of_pupils:
            if random.random() < 0.7:
                hidden.append(f"hs_{effect}")
                arcs[f"hs_{effect}", effect] = random.uniform(0.15, 0.5)
            if random.random() < 0.5:
                arcs["hs", effect] = random.uniform(0.1, 0.4)
    return arcs, hidden


def _retyped(random: np.random.Generator, score: Floats) -> Floats:
    """Yes or no, a rating, a skewed amount, or the score itself."""
    form = random.choice(4, p=[0.4, 0.15, 0.15, 0.3])
    return [(score > random.uniform(-1, 1)) * 1.0, np.clip(np.round(score), -2, 2), np.exp(0.7 * score), score][form]


def _item(name: str) -> str:
    return name.removeprefix("h")[0].upper()


def _standard(column: Floats) -> Floats:
    return (column - column[0].mean()) / column[0].std()

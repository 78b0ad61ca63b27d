"""Short panels with known lagged causes."""

from typing import NamedTuple

import numpy as np
import pandas as pd

_BURN_IN = 30


class Panel(NamedTuple):
    table: pd.DataFrame  # person_id, visit, and the measures
    causes: set[tuple[str, str]]  # a measure a visit earlier, and the one that it causes


def draw(seed: int, traits: bool, people: int = 500, visits: int = 12, columns: int = 5) -> Panel:
    """Carry-over is 0.2 to 0.6, and a fifth of the cross-lags 0.2 to 0.4 in size. Hidden traits are correlated."""
    random, names = np.random.default_rng(seed), [f"m{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"[:columns]]
    while True:
        slopes = random.uniform(0.2, 0.4, (columns, columns)) * random.choice((-1, 1), (columns, columns))
        slopes *= random.random((columns, columns)) < 0.2
        np.fill_diagonal(slopes, random.uniform(0.2, 0.6, columns))
        if np.abs(np.linalg.eigvals(slopes)).max() < 0.95:
            break
    lasting = traits * 0.5 * (random.normal(size=(people, columns)) + random.normal(size=(people, 1)))
    values = [np.zeros((people, columns))]
    for _ in range(_BURN_IN + visits):
        values.append(values[-1] @ slopes + lasting + random.normal(size=(people, columns)))
    table = pd.DataFrame(np.stack(values[-visits:], axis=1).reshape(-1, columns), columns=names)
    table = table.assign(person_id=np.repeat(np.arange(people), visits), visit=np.tile(np.arange(visits) + 1, people))
    return Panel(table, {(names[cause], names[effect]) for cause, effect in zip(*np.nonzero(slopes))})

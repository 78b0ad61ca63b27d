"""Linear Gaussian values for a model with time, one step after another."""

import numpy as np

from relfci_asp.relational.model import Model
from relfci_asp.relational.series import series_of
from relfci_asp.relational.variables import Attribute, Pair
from relfci_asp.tables.dataset import Clock, Column, Dataset

STEPS = 12  # of each of many series
_BURN_IN = 60
_STABLE = 0.9  # the most that any disturbance may keep of itself in a step


def draw_series(model: Model, rows: int, random: np.random.Generator) -> Dataset:
    """`rows` series of twelve steps, or one of `rows` steps. A cause in another step has half the usual weight."""
    schema, (entity, to_owner) = model.schema, series_of(model)
    count, length = (rows, STEPS) if to_owner else (1, rows)
    weights = {pair: random.uniform(0.5, 1) * random.choice((-1, 1)) for pair in sorted(model.dependencies)}
    damping = 0.5
    while _growth(model, weights, damping) > _STABLE:
        damping *= 0.9
    steps = {each: _BURN_IN + length if each.item == entity else 1 for each in sorted(schema.attributes)}
    values = {each: random.standard_normal((steps[each], count)) for each in steps}
    ordered = sorted(weights, key=lambda pair: model.causal_order.index(pair.right.attribute))
    terms = [(pair.left.attribute, pair.right.attribute, schema.lag(pair.left.path), weights[pair]) for pair in ordered]
    for step in range(_BURN_IN + length):
        for cause, effect, lag, weight in terms:
            if lag <= step < steps[effect]:
                values[effect][step] += (
                    weight * (damping if lag else 1) * values[cause][min(step - lag, steps[cause] - 1)]
                )
    observed, sizes = model.observed_schema, {entity: count * length}
    columns = {each: Column(values[each][-length:].T.ravel()) for each in observed.attributes}
    series, links = np.repeat(np.arange(count), length), {}
    if to_owner:
        _, link, owner = to_owner.items
        sizes |= {link: len(series), owner: count}
        links = {
            (link, each.role): np.arange(len(series)) if each.entity == entity else series
            for each in schema.relationships[link].participants
        }
    return Dataset(
        observed, sizes, columns, links, clocks={entity: Clock(series, np.tile(np.arange(1.0, length + 1), count))}
    )


def _growth(model: Model, weights: dict[Pair, float], damping: float) -> float:
    """The spectral radius of the process."""
    place: dict[Attribute, int] = {attribute: at for at, attribute in enumerate(model.schema.attributes)}
    size, lags = len(place), max(model.schema.lags, 1)
    slopes = np.zeros((lags + 1, size, size))
    for (cause, effect), weight in weights.items():
        lag = model.schema.lag(cause.path)
        slopes[lag, place[effect.attribute], place[cause.attribute]] = weight * (damping if lag else 1)
    companion = np.eye(size * lags, k=-size)
    companion[:size] = np.linalg.solve(np.eye(size) - slopes[0], np.hstack(list(slopes[1:])))
    return float(np.abs(np.linalg.eigvals(companion)).max())

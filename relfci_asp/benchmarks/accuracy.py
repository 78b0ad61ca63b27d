"""Accuracy on simulated tables with default settings, beside causal-learn's FCI on the flattened join."""

from typing import Any

import numpy as np
import pandas as pd

import relfci_asp
from relfci_asp.benchmarks.peer import causal_learn_fci
from relfci_asp.parallel import Workers
from relfci_asp.progress import progress
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth
from relfci_asp.relational.variables import Attribute, Variable, canonical
from relfci_asp.results.edges import Edge
from relfci_asp.simulation import simulate
from relfci_asp.simulation.folder import as_frame
from relfci_asp.tables.dataset import Dataset
from relfci_asp.verification.scoring import Score, score, total

ROWS = (5000, 20_000, 50_000)


def run(models: int = 200) -> dict[str, Any]:
    """Models with 2 or 3 entities, 6 dependencies and 1 latent. FCI runs at the first size only."""
    figures: dict[str, Any] = {"models": models}
    with progress("Measuring", "models", models * len(ROWS)) as advance:
        for rows in ROWS:
            scores = []
            for each in Workers().map(_measure, [(seed, rows) for seed in range(models)]):
                scores.append(each)
                advance(1)
            names = ("relfci", "fci_on_the_join")
            figures[f"{rows} rows"] = {name: total(found).summary() for name, found in zip(names, zip(*scores))}
    return figures


def _measure(task: tuple[int, int]) -> list[Score]:
    seed, rows = task
    model = random_model(f"accuracy {seed}", 2 + seed % 2, 6, 1)
    dataset, truth = simulate(model, rows, seed), Truth(model)
    tables = {item: as_frame(dataset, item) for item in dataset.schema.items}
    scores = [score(relfci_asp.discover(tables, schema=model).edges, truth)]
    return [*scores, score(_fci_on_the_join(dataset), truth)] if rows == ROWS[0] else scores


def _fci_on_the_join(dataset: Dataset) -> list[Edge]:
    """An edge between two columns of the join stands for the one path on which their items were joined."""
    schema = dataset.schema
    first = next(iter(schema.entities))
    joined = pd.DataFrame({first: np.arange(dataset.rows[first])})
    for name, relationship in schema.relationships.items():
        links = {each.entity: dataset.links[name, each.role] for each in relationship.participants}
        joined = joined.merge(pd.DataFrame({**links, name: np.arange(dataset.rows[name])}))
    attributes = schema.attributes
    values = np.column_stack([dataset.columns[each].values[joined[each.item]] for each in attributes])

    def seen_from(attribute: Attribute, item: str) -> Variable:
        paths = schema.paths.starting_at(item, 2 * schema.hops)
        return Variable(next(path for path in paths if path.items[-1] == attribute.item), attribute.name)

    return [
        Edge(seen_from(attributes[left], attributes[right].item), mark, canonical(attributes[right]))
        for left, mark, right in causal_learn_fci(values, depth=-1)
    ]

"""One table against causal-learn's FCI: 50 variables, 75 edges, 3 latents, 5,000 rows, level 0.01, depth 3."""

from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

import relfci_asp
from relfci_asp.benchmarks.measuring import timed
from relfci_asp.benchmarks.peer import causal_learn_fci, fci_module
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth
from relfci_asp.relational.variables import canonical
from relfci_asp.results.edges import Edge
from relfci_asp.simulation import simulate
from relfci_asp.verification.scoring import score, total


def run(models: int = 10) -> dict[str, Any]:
    """CPU seconds a model on one thread, imports left out on both sides."""
    fci_module()
    relfci_asp.discover(pd.DataFrame({"a": [0.5, 1.5, 1.0], "b": [2.5, 0.5, 3.5]}))
    ours, theirs = [], []
    with threadpool_limits(1):
        for seed in range(models):
            model = random_model(f"table {seed}", 1, 75, 3, hops=0, attributes=50)
            dataset, truth = simulate(model, 5000, seed), Truth(model)
            variables = [canonical(attribute) for attribute in dataset.schema.attributes]
            frame = pd.DataFrame({each.attribute.name: dataset.columns[each.attribute].values for each in variables})
            result, seconds = timed(relfci_asp.discover, {"A": frame}, depth=3)
            ours.append((score(result.edges, truth), seconds))
            found, seconds = timed(causal_learn_fci, frame.to_numpy(), 3)
            theirs.append((score([Edge(variables[a], mark, variables[b]) for a, mark, b in found], truth), seconds))
    figures: dict[str, Any] = {"models": models}
    for name, runs in (("relfci", ours), ("causal_learn", theirs)):
        scores, times = zip(*runs)
        figures[name] = {"cpu_seconds": round(sum(times) / models, 3), **total(scores).summary()}
    ratios = sorted(round(slow / fast, 1) for (_, slow), (_, fast) in zip(theirs, ours))
    overall = figures["causal_learn"]["cpu_seconds"] / figures["relfci"]["cpu_seconds"]
    return {**figures, "times_as_fast": round(overall, 1), "times_as_fast_by_model": ratios}

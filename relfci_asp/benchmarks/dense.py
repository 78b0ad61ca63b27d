"""One dense table of 16 columns, 3 hidden causes, 28 edges and 5,000 rows, beside FCI, FCIT and BOSS-FCI."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import relfci_asp
from relfci_asp.benchmarks import tetrad
from relfci_asp.benchmarks.peer import causal_learn_fci
from relfci_asp.progress import progress
from relfci_asp.relational.random_models import random_model
from relfci_asp.relational.truth import Truth
from relfci_asp.relational.variables import canonical
from relfci_asp.results.edges import Edge
from relfci_asp.simulation import simulate
from relfci_asp.verification.scoring import Score, score, total


def run(models: int = 100) -> dict[str, Any]:
    peers: dict[str, Callable[[np.ndarray], list[tuple[int, str, int]] | None]] = {
        "causal_learn_fci": partial(causal_learn_fci, depth=-1)
    }
    if tetrad.is_installed():
        peers |= {f"tetrad_{search}": partial(tetrad.tetrad_edges, search) for search in tetrad.SEARCHES}
    scores: dict[str, list[Score]] = defaultdict(list)
    with progress("Measuring", "models", models) as advance:
        for seed in range(models):
            model = random_model(f"dense {seed}", 1, 28, 3, hops=0, attributes=19)
            dataset, truth = simulate(model, 5000, seed), Truth(model)
            variables = [canonical(attribute) for attribute in dataset.schema.attributes]
            frame = pd.DataFrame({each.attribute.name: dataset.columns[each.attribute].values for each in variables})
            scores["relfci"].append(score(relfci_asp.discover({"A": frame}).edges, truth))
            for name, peer in peers.items():
                if (found := peer(frame.to_numpy())) is not None:
                    edges = [Edge(variables[a], mark, variables[b]) for a, mark, b in found]
                    scores[name].append(score(edges, truth))
            advance(1)
    missing = {} if tetrad.is_installed() else {"tetrad": f"not installed: {tetrad.INSTALL}"}
    figures = {name: {"finished": len(found), **total(found).summary()} for name, found in scores.items()}
    return {"models": models, **figures, **missing}

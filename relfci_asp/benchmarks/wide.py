"""Wide tables: 100 columns with three common factors, and 500 columns of a sparse model."""

from typing import Any

import numpy as np
import pandas as pd

import relfci_asp
from relfci_asp.benchmarks.measuring import in_fresh_process, peak_megabytes, timed
from relfci_asp.benchmarks.table import sparse_table
from relfci_asp.relational.truth import Truth
from relfci_asp.verification.scoring import score, total


def run(columns: int = 500) -> dict[str, Any]:
    """Each in a fresh process, from the frame to the text of the answer."""
    return {
        "common_factors": in_fresh_process(_common_factors),
        "sparse": in_fresh_process(_sparse, columns, None),
        "sparse_with_target": in_fresh_process(_sparse, columns, columns // 2),
    }


def _common_factors() -> dict[str, Any]:
    random = np.random.default_rng(1)
    values = random.normal(size=(2000, 3)) @ random.normal(size=(3, 100)) + random.normal(size=(2000, 100))
    return _measure(pd.DataFrame(values).add_prefix("v"), None)[1]


def _sparse(columns: int, target: int | None) -> dict[str, Any]:
    model, frame = sparse_table(columns * 50 // 47, 0)  # with the latents
    result, figures = _measure(frame, None if target is None else frame.columns[target])
    return figures | (total([score(result.edges, Truth(model))]).summary() if target is None else {})


def _measure(frame: pd.DataFrame, target: str | None) -> tuple[relfci_asp.Result, dict[str, Any]]:
    result, searching = timed(relfci_asp.discover, {"A": frame}, target=target)
    seconds = searching + timed(str, result)[1]
    return result, {"columns": frame.shape[1], "cpu_seconds": round(seconds, 1), "peak_mb": peak_megabytes()}

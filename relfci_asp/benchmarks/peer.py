"""Causal-learn's FCI, for comparison."""

import contextlib
import io
import warnings
from itertools import combinations
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from relfci_asp.errors import optional_module

_SIGNS = {-1: "-", 1: "<", 2: "o"}


def fci_module() -> ModuleType:
    return optional_module("causallearn.search.ConstraintBased.FCI", "benchmark", "This benchmark")


def causal_learn_fci(values: NDArray[np.float64], depth: int) -> list[tuple[int, str, int]]:
    """Its edges as column, mark, column: with Fisher's z at level 0.01."""
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        marks = fci_module().fci(values, "fisherz", 0.01, depth=depth, show_progress=False)[0].graph
    return [
        (left, f"{_SIGNS[marks[left, right]]}-{_SIGNS[marks[right, left]].replace('<', '>')}", right)
        for left, right in combinations(range(len(marks)), 2)
        if marks[left, right]
    ]

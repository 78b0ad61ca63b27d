"""Counting how a result compares with the truth."""

from collections.abc import Iterable
from typing import NamedTuple

from relfci_asp.relational.truth import Truth
from relfci_asp.results.edges import Edge


class Score(NamedTuple):
    true_edges: int = 0
    reported_edges: int = 0
    right_edges: int = 0
    right_marks: int = 0  # on any reported edge, an extra one included
    wrong_marks: int = 0
    recovered_marks: int = 0  # right, and on a true edge

    def summary(self) -> dict[str, float]:
        """Shares, each 1 where there was nothing to get wrong."""
        shares = {
            "precision": (self.right_edges, self.reported_edges),
            "recall": (self.right_edges, self.true_edges),
            "marks_right": (self.right_marks, self.right_marks + self.wrong_marks),
            "marks_recovered": (self.recovered_marks, 2 * self.true_edges),
        }
        return {name: round(part / whole, 5) if whole else 1.0 for name, (part, whole) in shares.items()}


def score(edges: Iterable[Edge], truth: Truth) -> Score:
    reported = right_edges = right = wrong = recovered = 0
    for edge in edges:
        is_true = edge.pair.standard() in truth.edges
        verdicts = [
            true in (sign, "?") for sign, true in zip(edge.mark[::2], truth.mark(edge.pair)[::2]) if sign != "o"
        ]
        reported += 1
        right_edges += is_true
        right += sum(verdicts)
        wrong += verdicts.count(False)
        recovered += is_true * sum(verdicts)
    return Score(len(truth.edges), reported, right_edges, right, wrong, recovered)


def total(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(*scores)))

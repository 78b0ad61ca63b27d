"""The independence test on tables: from queries to answers."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, repeat
from numbers import Real

import numpy as np
from scipy import special

from relfci_asp.documents import as_count
from relfci_asp.errors import InputError, located, unknown
from relfci_asp.independence.protocol import UNDECIDED, Answer, Query
from relfci_asp.relational.variables import Variable
from relfci_asp.statistics.correlation import FEWEST_EFFECTIVE_ROWS, Outcomes, correlate, stronger
from relfci_asp.statistics.limits import check_summary_size
from relfci_asp.statistics.notes import Doubts
from relfci_asp.statistics.resampling import subsample
from relfci_asp.statistics.stacks import Numbers, distinct_rows
from relfci_asp.statistics.summary import Summary
from relfci_asp.statistics.walks import Walks
from relfci_asp.tables.dataset import Dataset

TESTS = ("linear", "nonlinear")
_FEWEST_TO_REJECT = 4  # effective rows; a dependence can be clear on fewer than its absence can
# By the number of means in the conditioning set. Each is a noisy stand-in that can absorb a weak dependence.
_WARY_LEVELS = (0.0, 0.0, 0.05, 0.2)
_LARGE_EFFECT = 0.3  # nor is a correlation this large, on few effective rows, dismissed at a p-value below 0.05
_LEAST_SHARE_KEPT = 0.2  # of the rows on which x and y are known


def make_test(
    dataset: Dataset,
    name: str = "linear",
    alpha: float = 0.01,
    min_effect: float = 0.0,
    resample: int | None = None,
    wary: bool = False,
) -> "DataTest":
    """A test at level `alpha` that takes a partial correlation below `min_effect` for independence.

    With `resample`, a seed, it runs on a random part of the rows that respects the links.
    A `wary` test needs a larger p-value to accept independence given several means over related rows.
    """
    if name not in TESTS:
        raise unknown("test", name, TESTS)
    if not isinstance(alpha, Real) or not 0 < alpha < 1:
        raise InputError(f"alpha: expected a number above 0 and below 1, found {alpha!r}")
    if not isinstance(min_effect, Real) or not 0 <= min_effect < 1:
        raise InputError(f"min_effect: expected a number from 0 to below 1, found {min_effect!r}")
    with located("resample"):
        seed = None if resample is None else as_count(resample)
    check_summary_size(dataset, name == "nonlinear")
    return DataTest(dataset, name == "nonlinear", alpha, min_effect, seed, wary)


class DataTest:
    """Summarises a perspective when it is first asked about, and answers from the summary."""

    exact = False

    def __init__(
        self, dataset: Dataset, curved: bool, alpha: float, min_effect: float, seed: int | None, wary: bool
    ) -> None:
        self._dataset, self._curved, self._seed = dataset, curved, seed
        self._min_effect, self._large_level = min_effect, 0.05 if wary else 0.0
        self._levels = np.maximum(alpha, _WARY_LEVELS if wary else [0.0])
        # A squared score cannot exceed the effective rows: with fewer, no dependence could have shown.
        self._fewest_to_accept = max(FEWEST_EFFECTIVE_ROWS, special.ndtri(alpha / 2) ** 2 + 3)
        self._walks = Walks(dataset)
        self._summaries: dict[tuple[str, frozenset[Variable]], Summary | None] = {}
        self._doubts = Doubts(dataset)

    @property
    def notes(self) -> list[str]:
        """Sentences for the user on what could not be tested so far, and why."""
        return self._doubts.sentences()

    def answer(self, queries: Sequence[Query]) -> list[Answer]:
        usual = 2 * self._dataset.schema.hops
        flat = [(x, y, *given) for x, y, given in queries]
        too_long = frozenset(each for each in set(chain.from_iterable(flat)) if each.path.hops > usual)
        positions = defaultdict(list)
        for position, variables in enumerate(flat):
            longer = too_long and too_long.intersection(variables)
            positions[variables[0].path.items[0], longer, len(variables)].append(position)
        answers = [UNDECIDED] * len(queries)
        for (perspective, longer, _), some in positions.items():
            for position, answer in zip(some, self._answer(perspective, longer, [flat[each] for each in some])):
                answers[position] = answer
        return answers

    def _answer(
        self, perspective: str, longer: frozenset[Variable], queries: list[tuple[Variable, ...]]
    ) -> list[Answer]:
        summary = self._summary(perspective, longer)
        if summary is None:
            self._doubts.record_small_table(perspective, len(queries))
            return [UNDECIDED] * len(queries)
        numbers = np.fromiter(map(summary.numbers.__getitem__, chain.from_iterable(queries)), dtype=np.intp)
        numbers = numbers.reshape(len(queries), -1)
        numbers[:, :2].sort(axis=1)
        numbers, places = distinct_rows(numbers)  # in one table, most tests are asked from both sides
        x, y = numbers[:, 0], numbers[:, 1]
        found = self._correlate(summary, x, y, numbers[:, 2:])
        weak = np.abs(found.strength) < self._min_effect
        means = summary.related[numbers[:, 2:]].sum(axis=1)
        level = self._levels.take(means, mode="clip")
        level = np.where(np.abs(found.strength) < _LARGE_EFFECT, level, np.maximum(level, self._large_level))
        independent = weak | (found.p_value > level)
        # A handful of clusters cannot tell whether a difference among them is chance.
        by_design_effect = ~weak & (found.plain_p_value <= level)
        support = np.where(by_design_effect, found.units, found.effective_rows) - found.more_columns
        too_few = np.where(
            independent,
            (support < self._fewest_to_accept) | (found.rows < _LEAST_SHARE_KEPT * summary.pair_rows[x, y]),
            np.minimum(found.units, found.effective_rows - found.more_columns) < _FEWEST_TO_REJECT,
        )
        self._doubts.record(summary, numbers, found, too_few)
        fields = (independent, found.p_value, found.strength, found.score)
        answers = list(map(tuple.__new__, repeat(Answer), zip(*(field.tolist() for field in fields))))
        for position in np.flatnonzero(too_few | found.determined).tolist():
            answers[position] = UNDECIDED
        return [answers[place] for place in places.tolist()]

    def _correlate(self, summary: Summary, x: Numbers, y: Numbers, given: Numbers) -> Outcomes:
        if not self._curved:
            return correlate(summary, x, y, given, summary.linear, summary.linear)
        # Each side in turn stays straight, so that only its mean need be additive in the conditioning set.
        one = correlate(summary, x, y, given, summary.linear, summary.every)
        other = correlate(summary, x, y, given, summary.every, summary.linear)
        return stronger(one, other)

    def _summary(self, perspective: str, longer: frozenset[Variable]) -> Summary | None:
        if (perspective, longer) not in self._summaries:
            dataset, summary = self._dataset, None
            rows = np.arange(dataset.rows[perspective])
            if self._seed is not None:
                rows = subsample(dataset, self._walks, perspective, self._seed)
            if len(rows) > FEWEST_EFFECTIVE_ROWS:
                chosen = rows if len(rows) < dataset.rows[perspective] else slice(None)
                summary = Summary(dataset, self._walks, perspective, longer, chosen, self._curved)
            self._summaries[perspective, longer] = summary
        return self._summaries[perspective, longer]

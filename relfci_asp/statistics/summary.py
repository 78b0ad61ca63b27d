"""All that the tests need to know of one perspective, gathered in one pass over its rows."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relfci_asp.relational.variables import Path, Variable
from relfci_asp.statistics.features import Features, features, standardised
from relfci_asp.statistics.kernels import kernel_grams
from relfci_asp.statistics.moments import Moments
from relfci_asp.statistics.walks import Floats, Walks
from relfci_asp.tables.dataset import Dataset

SAMPLE_ROWS = 5000
NO_COLUMN = 1  # column 0 is all ones; this one is all zeros, and pads lists of columns
NO_GAP = -1


class _Placed(NamedTuple):
    linear: list[int]
    every: list[int]  # with the spline terms
    given: list[int]  # with the column that marks the rows without related rows
    missing: list[int]  # the gap of empty cells, if there is one
    absent: list[int]  # that gap, and the one of the rows without related rows
    echo: float


class Summary:
    """Covers every variable of up to twice the hop threshold, and the `longer` ones.

    Variables are numbered by `numbers`, and the arrays here are indexed by those numbers or by column.
    """

    def __init__(
        self,
        dataset: Dataset,
        walks: Walks,
        perspective: str,
        longer: frozenset[Variable],
        rows: NDArray[np.intp] | slice,
        curved: bool,
    ) -> None:
        self.count = len(np.arange(dataset.rows[perspective])[rows])
        self._columns: list[Floats] = [np.full(self.count, value, dtype=np.float32) for value in (1, 0)]
        self._gaps: list[NDArray[np.bool_]] = []
        self._gap_numbers: dict[bytes, int] = {}
        self._markers: dict[int, int] = {}
        hops = 2 * dataset.schema.hops
        self.variables = dataset.schema.variables(perspective, hops) + sorted(longer)
        self.numbers = {variable: number for number, variable in enumerate(self.variables)}
        self.related = np.array([not variable.is_canonical for variable in self.variables])
        placed = []
        for path, some in groupby(self.variables, key=lambda variable: variable.path):
            related = walks.counts(path)[rows, 0]
            for variable in some:
                placed.append(
                    self._place(features(walks, variable, dataset.columns[variable.attribute], related, rows, curved))
                )
        self.linear = _padded([each.linear for each in placed], NO_COLUMN)
        self.every = _padded([each.every for each in placed], NO_COLUMN)
        self.given = _padded([each.given for each in placed], NO_COLUMN)
        self.missing = _padded([each.missing for each in placed], NO_GAP)
        self.absent = _padded([each.absent for each in placed], NO_GAP)
        self.echoes = np.zeros(len(self._columns))
        for each in placed:
            self.echoes[each.every] = each.echo
        self.moments = Moments(self._columns, self._gaps)
        self.pair_rows = self.moments.pair_counts([each.absent for each in placed])
        self.pair_filled = self.moments.pair_counts([each.missing for each in placed]) / self.count
        order = self._content_order([column for each in placed for column in each.linear])
        size = min(self.count, SAMPLE_ROWS)
        sample = order[((np.arange(size) + 0.5) * self.count / size).astype(np.intp)]
        self.sample = np.array([column[sample] for column in self._columns])
        # The last row is for NO_GAP.
        self.sample_gaps = np.array([*(gap[sample] for gap in self._gaps), np.zeros(size, dtype=bool)])
        self.kurtosis = np.array([_kurtosis(column) for column in self._columns])
        paths = dataset.schema.paths.starting_at(perspective, hops)
        paths = paths + sorted({start for each in longer for start in _starts(each.path, hops + 1)})
        self.kernels = kernel_grams(
            walks, dataset.schema, paths, rows, self._columns, self.moments.whole, order, sample
        )
        del self._columns, self._gaps, self._gap_numbers

    def units(self, variable: int) -> float:
        """About how many independent values a variable that is not constant has."""
        columns = self.linear[variable][self.linear[variable] != NO_COLUMN]
        rows = self.pair_rows[variable, variable]
        shared = self.kernels[columns, columns].mean(axis=0) / (rows * self.pair_filled[variable, variable])
        return float(1 / (1 / rows + shared @ shared) - len(columns) + 1)

    def _place(self, found: Features) -> _Placed:
        every = list(range(len(self._columns), len(self._columns) + len(found.columns)))
        self._columns += found.columns
        missing, unrelated = self._gap(found.missing), self._gap(found.unrelated)
        for gap in unrelated:
            if gap not in self._markers:
                self._markers[gap] = len(self._columns)
                marker = standardised(found.unrelated.astype(float), np.ones(self.count, dtype=bool))[0]
                self._columns.append(marker.astype(np.float32))
        given = every + [self._markers[gap] for gap in unrelated]
        if not every:  # conditioning on a constant costs no row
            return _Placed([], [], [], [], missing + unrelated, 0.0)
        return _Placed(every[: found.linear], every, given, missing, missing + unrelated, found.echo)

    def _gap(self, rows: NDArray[np.bool_]) -> list[int]:
        if not rows.any():
            return []
        number = self._gap_numbers.setdefault(np.packbits(rows).tobytes(), len(self._gaps))
        if number == len(self._gaps):
            self._gaps.append(rows)
        return [number]

    def _content_order(self, columns: list[int]) -> NDArray[np.intp]:
        """An order of the rows that follows their values, not their places or the columns' names."""
        key = np.zeros(self.count)
        for column in columns:
            key += np.square(self._columns[column] + np.float32(0.618))  # the shift tells -1 from 1
        return np.argsort(key)


def _starts(path: Path, fewest_hops: int) -> list[Path]:
    return [Path(path.items[: hops + 1], path.roles[:hops]) for hops in range(fewest_hops, path.hops + 1)]


def _kurtosis(column: Floats) -> float:
    squares = np.square(column, dtype=float)
    return float(len(column) * (squares @ squares) / max(squares.sum() ** 2, 1))


def _padded(lists: list[list[int]], filler: int) -> NDArray[np.intp]:
    width = max(1, *map(len, lists))
    return np.array([each + [filler] * (width - len(each)) for each in lists], dtype=np.intp)

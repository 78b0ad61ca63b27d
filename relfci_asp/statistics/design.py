"""The design matrix of one perspective: the numeric columns that stand for its variables."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relfci_asp.relational.variables import Variable
from relfci_asp.statistics.features import Features, features, standardised
from relfci_asp.statistics.groups import Groupings, group_codes, within_groups
from relfci_asp.statistics.moments import blocks
from relfci_asp.statistics.series import Panel, jackknifed
from relfci_asp.statistics.tables import Tables
from relfci_asp.statistics.terms import multiplied, useful_terms
from relfci_asp.tables.dataset import Column
from relfci_asp.tables.walks import Floats

SAMPLE_ROWS = 5000
NO_COLUMN = 1  # column 0 is all ones; this one is all zeros, and pads lists of columns
NO_GAP = -1
_CELLS_AT_ONCE = 4_000_000
_NOTHING_LEFT = 1e-7  # of a column's variance


class Placed(NamedTuple):
    """Where a variable's columns and gaps are."""

    linear: list[int]
    every: list[int]  # with the spline terms or the second scale
    given: list[int]  # with a curve, and the column that marks the rows without related rows
    missing: list[int]  # the gap of empty cells, if there is one
    absent: list[int]  # that gap, and the one of the rows without related rows
    echo: float


@dataclass
class Design:
    """Columns have mean 0 and variance 1 where they have a value, and are 0 elsewhere. A gap is a set of rows."""

    tables: Tables
    perspective: str
    rows: NDArray[np.intp] | slice
    columns: list[Floats]
    placed: dict[Variable, Placed] = field(default_factory=dict)
    products: dict[tuple[Variable, ...], list[int]] = field(default_factory=dict)
    inflation: float = 1.0  # of the variance of a correlation, by a jackknife
    gaps: list[NDArray[np.bool_]] = field(default_factory=list)
    order: NDArray[np.intp] = field(init=False)  # of the rows by their values, not their places or the columns' names
    share_left: Floats = field(init=False)  # of each column's variance, within the groups
    _gaps_of: list[list[int]] = field(default_factory=lambda: [[], []])  # by column
    _gap_numbers: dict[bytes, int] = field(default_factory=dict)
    _markers: dict[int, list[int]] = field(default_factory=dict)

    @property
    def sample(self) -> NDArray[np.intp]:
        """Some rows, spread evenly over the data."""
        size = min(len(self.order), SAMPLE_ROWS)
        return self.order[((np.arange(size) + 0.5) * len(self.order) / size).astype(np.intp)]

    def place(self, variable: Variable, found: Features) -> None:
        missing, unrelated = self._gap(found.missing), self._gap(found.unrelated)
        every = self._add(found.columns, missing + unrelated)
        for gap in unrelated:
            if gap not in self._markers:
                self._markers[gap] = self._add([self._standard(found.unrelated.astype(float), [])], [])
        if not every:  # conditioning on a constant costs no row
            self.placed[variable] = Placed([], [], [], [], missing + unrelated, 0.0)
            return
        given = every + [column for gap in unrelated for column in self._markers[gap]]
        self.placed[variable] = Placed(every[: found.linear], every, given, missing, missing + unrelated, found.echo)

    def order_rows(self) -> None:
        key = np.zeros(len(self.columns[0]))
        for column in (column for each in self.placed.values() for column in each.linear):
            key += np.square(self.columns[column] + np.float32(0.618))  # the shift tells -1 from 1
        self.order = np.argsort(key)

    def add_terms(self) -> None:
        """Add the useful curves and interactions of the row's own values and its parents'."""
        dataset, sample = self.tables.dataset, self.sample
        single = {each: at.linear for each, at in self.placed.items() if dataset.schema.is_to_one(each.path)}
        sampled = np.array([column[sample] for column in self.columns])
        categories = {variable for variable in single if not dataset.columns[variable.attribute].is_measured}
        rows = {variable: dataset.rows[variable.attribute.item] for variable in single}
        for members, factors in useful_terms(sampled, single, categories, rows):
            if len(members) > 1 or not self.tables.curved:
                gaps = [gap for member in members for gap in self.placed[member].absent]
                added = self._add([self._standard(multiplied(self.columns, each), gaps) for each in factors], gaps)
                if len(members) > 1:
                    self.products[members] = added
                else:
                    self.placed[members[0]].given.extend(added)

    def take_out(self, groupings: Groupings, panel: Panel | None) -> None:
        """Keep of each column only how its rows differ within the groups."""
        self.share_left = np.ones(len(self.columns))
        codes = [group_codes(self.tables.dataset, self.tables.walks, path)[self.rows] for path in groupings]
        if panel and panel.to_series in groupings:
            self.inflation = 1 + len(np.unique(panel.halves[self.rows])) / len(self.columns[0])
        by_gaps = defaultdict(list)
        for column in range(NO_COLUMN + 1, len(self.columns) if codes else 0):
            by_gaps[frozenset(self._gaps_of[column])].append(column)
        for gaps, alike in by_gaps.items():
            present = np.flatnonzero(self._present(list(gaps)))
            groups = [each[present] for each in codes]
            for part in blocks(len(alike), len(present), _CELLS_AT_ONCE) if len(present) else ():
                values = np.column_stack([self.columns[column][present] for column in alike[part]]).astype(float)
                values = within_groups(values, groups)
                if panel and panel.to_series in groupings:
                    values = jackknifed(values, panel.halves[self.rows][present])
                for column, left in zip(alike[part], np.ascontiguousarray(values.T)):
                    share = self.share_left[column] = left.var() * (left.var() > _NOTHING_LEFT)
                    self.columns[column] = np.zeros(len(codes[0]), dtype=np.float32)
                    self.columns[column][present] = left / np.sqrt(share) if share else 0

    def _add(self, columns: list[Floats], gaps: list[int]) -> list[int]:
        self.columns += columns
        self._gaps_of += [gaps] * len(columns)
        return list(range(len(self.columns) - len(columns), len(self.columns)))

    def _standard(self, values: Floats, gaps: list[int]) -> Floats:
        return standardised(values.astype(float), self._present(gaps))[0].astype(np.float32)

    def _present(self, gaps: list[int]) -> NDArray[np.bool_]:
        return ~np.logical_or.reduce([np.zeros(len(self.columns[0]), dtype=bool), *(self.gaps[gap] for gap in gaps)])

    def _gap(self, rows: NDArray[np.bool_]) -> list[int]:
        if not rows.any():
            return []
        number = self._gap_numbers.setdefault(np.packbits(rows).tobytes(), len(self.gaps))
        if number == len(self.gaps):
            self.gaps.append(rows)
        return [number]


def build_design(
    tables: Tables, variables: list[Variable], rows: NDArray[np.intp], within: Groupings, in_time: bool = False
) -> Design:
    """The columns of some variables of one perspective, at some of its rows and within some groups."""
    dataset, perspective = tables.dataset, variables[0].perspective
    chosen = rows if len(rows) < dataset.rows[perspective] else slice(None)
    design = Design(tables, perspective, chosen, [np.full(len(rows), value, dtype=np.float32) for value in (1, 0)])
    for path, some in groupby(variables, key=lambda variable: variable.path):
        related = tables.walks.counts(path)[chosen, 0]
        for variable in some:
            scales = tables.scales(variable.attribute)
            column = Column(np.asarray(scales.tested, dtype=float)) if scales else dataset.columns[variable.attribute]
            may_be_direct = dataset.schema.length(path) <= dataset.schema.hops
            second = scales.second if scales and may_be_direct else None
            design.place(variable, features(tables.walks, variable, column, related, chosen, tables.curved, second))
    design.order_rows()
    design.add_terms()
    design.take_out(within, tables.panels[perspective] if in_time else None)
    return design

"""The data behind an edge, as means over groups of rows. No single row can be read from them."""

from typing import NamedTuple

from relfci_asp.documents import Document, as_count, as_list, as_number
from relfci_asp.relational.variables import Pair


class Bin(NamedTuple):
    """Rows with like values of the edge's left side, and the mean and quartiles of its right side there."""

    label: str
    x: float
    mean: float
    low: float
    high: float
    rows: int


class Plot(NamedTuple):
    pair: Pair
    x_title: str
    y_title: str
    by_level: bool  # then each bin is a level, and x only numbers them
    bins: tuple[Bin, ...]

    def to_dict(self) -> Document:
        figures = {key: value for key, value in self._asdict().items() if key != "pair"}
        return figures | {"bins": [list(each) for each in self.bins]}


def plot_from(entry: Document, pair: Pair) -> Plot:
    rows = [dict(zip(Bin._fields, as_list(each))) for each in as_list(entry["bins"])]
    bins = tuple(map(_bin, rows))
    return Plot(pair, str(entry["x_title"]), str(entry["y_title"]), bool(entry["by_level"]), bins)


def _bin(entry: Document) -> Bin:
    x, mean, low, high = (as_number(entry[key]) for key in Bin._fields[1:-1])
    return Bin(str(entry["label"]), x, mean, low, high, as_count(entry["rows"]))

"""What the search may ask of an independence test, and what it gets back."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from relfci_asp.relational.variables import Query


class Answer(NamedTuple):
    """The outcome of one test."""

    independent: bool
    # None when the test could not be run, as with too few rows. That is evidence of nothing.
    p_value: float | None
    # The partial correlation; without a sign where a variable has several columns.
    strength: float | None = None
    # The evidence of dependence as the absolute value of a standard normal score; finite where p underflows.
    score: float | None = None

    @property
    def dependent(self) -> bool:
        return not self.independent and self.p_value is not None


SEPARATED = Answer(True, 1.0)
CONNECTED = Answer(False, 0.0)
UNDECIDED = Answer(False, None)


class BatchTest(Protocol):
    """An independence test that answers many queries at once."""

    @property
    def exact(self) -> bool:
        """True for an oracle, whose answers carry no sampling error."""

    def answer(self, queries: Sequence[Query]) -> list[Answer]:
        """One answer a query, in order. A batch may mix perspectives."""

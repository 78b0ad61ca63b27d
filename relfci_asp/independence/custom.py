"""A user's own independence test."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist

from relfci_asp.errors import InputError
from relfci_asp.independence.protocol import CONNECTED, SEPARATED, UNDECIDED, Answer, Query
from relfci_asp.relational.variables import Path

TestFunction = Callable[..., object]


class CustomTest:
    """Wraps `function(x, y, given)`, which returns a p-value, True for independent, or None for "cannot tell".

    A function with an attribute `batch` gets whole lists of queries through that. A test that answers True or
    False is taken for an oracle.
    """

    def __init__(self, function: TestFunction, alpha: float) -> None:
        self._function, self._alpha = function, alpha
        self.exact = True

    def answer(self, queries: Sequence[Query]) -> list[Answer]:
        batch = getattr(self._function, "batch", None)
        replies = list(batch(list(queries))) if batch else [self._function(*query) for query in queries]
        if len(replies) != len(queries):
            raise InputError(f"test: batch returned {len(replies)} answers to {len(queries)} queries")
        return [self._read(query, reply) for query, reply in zip(queries, replies)]

    def answer_within(self, group: Path, queries: Sequence[Query]) -> list[Answer]:
        """A function of three arguments cannot be asked this."""
        return [UNDECIDED] * len(queries)

    def _read(self, query: Query, reply: object) -> Answer:
        if isinstance(reply, Answer):
            self.exact &= reply.score is None
            return reply
        value = reply.item() if hasattr(reply, "item") else reply  # numpy's scalars
        if isinstance(value, bool):
            return SEPARATED if value else CONNECTED
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return UNDECIDED
        if not isinstance(value, int | float) or not 0 <= value <= 1:
            raise InputError(
                f"test: returned {reply!r} for {query[0]} and {query[1]}; expected a p-value, True, False or None"
            )
        self.exact = False
        return Answer(value > self._alpha, float(value), score=-NormalDist().inv_cdf(max(value / 2, 1e-300)))

"""Puts batches of queries to a test, and keeps the answers that will be needed again."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, cast

from relfci_asp.independence.protocol import Answer, BatchTest, Query, TableTest
from relfci_asp.relational.variables import Variable

QUERIES_A_BATCH = 30_000
MOST_KEPT = 300_000  # answers, beyond which a sweep adds none


class Tester:
    """`answers` holds those that are kept. Conditioning sets must be sorted."""

    def __init__(self, test: BatchTest, advance: Callable[[int], object] = lambda count: None) -> None:
        self.test, self._advance = test, advance
        self.answers: dict[Query, Answer] = {}
        # For the pairs that are entered here, every set that a sweep tries.
        self.watched: dict[tuple[Variable, Variable], list[tuple[Variable, ...]]] = {}
        self.count = 0
        self._is_cheap = isinstance(test, TableTest)  # then asking again costs less than remembering

    def measure(self, queries: Sequence[Query], straight: bool = False) -> Any:
        """The figures of a test on tables, which are not kept."""
        self._counted(queries)
        return cast(TableTest, self.test).measure(queries, straight)

    def sweep(self, queries: Iterable[Query]) -> Iterator[tuple[Query, Answer]]:
        """Answer any number of queries in bounded memory."""
        queries, watched = iter(queries), self.watched
        while batch := list(islice(queries, QUERIES_A_BATCH)):
            for x, y, given in batch if watched else ():
                if (x, y) in watched:
                    watched[x, y].append(given)
            is_kept = not self._is_cheap and len(self.answers) < MOST_KEPT
            yield from zip(batch, self.ask(batch) if is_kept else self.test.answer(self._counted(batch)))

    def ask(self, queries: Sequence[Query]) -> list[Answer]:
        known = self.answers
        fresh = [query for query in dict.fromkeys(queries) if query not in known]
        for start in range(0, len(fresh), QUERIES_A_BATCH):
            batch = self._counted(fresh[start : start + QUERIES_A_BATCH])
            known.update(zip(batch, self.test.answer(batch), strict=True))
        return [known[query] for query in queries]

    def _counted(self, queries: Sequence[Query]) -> Sequence[Query]:
        self.count += len(queries)
        self._advance(len(queries))
        return queries

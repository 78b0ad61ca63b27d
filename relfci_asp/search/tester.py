"""Puts batches of queries to a test, never the same query twice."""

from collections.abc import Callable, Sequence

from relfci_asp.independence.protocol import Answer, BatchTest, Query


class Tester:
    """`answers` holds everything that was asked. Conditioning sets must be sorted."""

    def __init__(self, test: BatchTest, advance: Callable[[int], object] = lambda count: None) -> None:
        self._test, self._advance = test, advance
        self.answers: dict[Query, Answer] = {}

    @property
    def exact(self) -> bool:
        return self._test.exact

    def ask(self, queries: Sequence[Query]) -> list[Answer]:
        known = self.answers
        fresh = [query for query in dict.fromkeys(queries) if query not in known]
        if not fresh:
            return [known[query] for query in queries]
        answers = self._test.answer(fresh)
        known.update(zip(fresh, answers, strict=True))
        self._advance(len(fresh))
        return answers if len(fresh) == len(queries) else [known[query] for query in queries]

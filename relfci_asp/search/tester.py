"""Puts batches of queries to a test, and keeps the answers that will be needed again."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, cast

from relfci_asp.independence.protocol import Answer, BatchTest, Query, TableTest
from relfci_asp.relational.variables import Variable


class Tester:
    """`answers` holds those that are kept. Conditioning sets must be sorted."""

    def __init__(self, test: BatchTest, advance: Callable[[int], object] = lambda count: None) -> None:
        self.test, self._advance = test, advance
        self.answers: dict[Query, Answer] = {}
        self.tried: dict[tuple[Variable, Variable], list[tuple[Variable, ...]]] = defaultdict(list)  # by `ask_once`
        self._measured = 0

    @property
    def count(self) -> int:
        return len(self.answers) + self._measured

    def measure(self, queries: Sequence[Query], straight: bool = False) -> Any:
        """The figures of a test on tables, which are not kept."""
        self._measured += len(queries)
        self._advance(len(queries))
        return cast(TableTest, self.test).measure(queries, straight)

    def ask_once(self, queries: Sequence[Query]) -> list[Answer]:
        """Keeps only the independences, so that a long search needs little memory."""
        answers = self.test.answer(queries)
        self._advance(len(queries))
        kept = len(self.answers)
        self.answers.update(each for each in zip(queries, answers) if each[1].independent)
        self._measured += len(queries) - (len(self.answers) - kept)
        for x, y, given in queries:
            self.tried[x, y].append(given)
        return answers

    def ask(self, queries: Sequence[Query]) -> list[Answer]:
        known = self.answers
        fresh = [query for query in dict.fromkeys(queries) if query not in known]
        if not fresh:
            return [known[query] for query in queries]
        answers = self.test.answer(fresh)
        known.update(zip(fresh, answers, strict=True))
        self._advance(len(fresh))
        return answers if len(fresh) == len(queries) else [known[query] for query in queries]

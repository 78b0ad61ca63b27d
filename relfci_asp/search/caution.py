"""The further checks that a triple must pass on data, where a separation can be luck."""

from collections.abc import Iterable
from itertools import combinations

from relfci_asp.independence.protocol import Query
from relfci_asp.relational.variables import Pair, Variable, canonical
from relfci_asp.search.adjacencies import Adjacencies, Conditions
from relfci_asp.search.finding import Finding
from relfci_asp.search.tester import Tester
from relfci_asp.search.weights import clearly_dependent, clearly_independent

_MOST_TO_PAIR = 10  # neighbours


class Caution:
    def __init__(self, graph: Adjacencies, tester: Tester) -> None:
        self._graph, self._tester = graph, tester
        self._doubted: set[Pair] = set()

    def set_echoes_aside(self, checks: list[Query]) -> list[Query]:
        """The checks that may remove an edge. An echo can hide a true edge, so a failure given one only casts doubt."""
        echoing = {(x, y, given) for x, y, given in checks if _has_echo(given, x, y)}
        failed = (query for query in echoing if self._tester.answers[query].independent)
        self._doubted |= {Pair(y, x).standard() for x, y, _ in failed}
        return [query for query in checks if query not in echoing]

    def allows(self, x: Variable, middle: Variable, y: Variable, given: Conditions) -> bool:
        return self._confirmed(x, y, given) and self._firm(middle, x, y)

    def ambiguous_colliders(self, findings: list[Finding]) -> set[Finding]:
        """No separating set holds a true collider, but two paths that cancel look like one until both are blocked."""
        trials = [
            (finding, (finding.x, finding.y, each))
            for finding in findings
            if finding.kind == "opens"
            for each in self._sets_holding(finding.middle, finding.x, finding.y, finding.given)
        ]
        answers = self._tester.ask([query for _, query in trials])
        return {finding for (finding, _), answer in zip(trials, answers) if clearly_independent(answer)}

    def _confirmed(self, x: Variable, y: Variable, given: Conditions) -> bool:
        """Whether the pair was separated from y's item too. There, no set may hold y's own attribute."""
        if y.is_canonical or any(member.attribute == y.attribute for member in given):
            return True
        return self._graph.other_reading(x, y) in self._graph.separations

    def _firm(self, middle: Variable, *ends: Variable) -> bool:
        """Whether the middle's edges are clearly there. One that was barely kept may be extra."""
        graph = self._graph
        near = canonical(middle.attribute)
        return all(
            clearly_dependent(graph.closest_call(near, far)) and Pair(far, near).standard() not in self._doubted
            for end in ends
            for far in graph.around(middle).get(end, ())
        )

    def _sets_holding(self, middle: Variable, x: Variable, y: Variable, given: Conditions) -> set[Conditions]:
        """The middle with one or two more neighbours of either end."""
        found: set[Conditions] = set()
        for end in (x, y):
            others = [each for each in self._graph.around(end) if each != middle and not _has_echo([each], x, y)]
            found |= {(middle, each) for each in others}
            found |= {(*given, middle, each) for each in others}
            if len(others) <= _MOST_TO_PAIR:
                found |= {(*given, middle, *each) for each in combinations(others, 2)}
        return {tuple(sorted({*each})) for each in found}


def _has_echo(given: Iterable[Variable], x: Variable, y: Variable) -> bool:
    return any(each.echoes(x) or each.echoes(y) for each in given)

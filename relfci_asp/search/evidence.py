"""Tests of unshielded triples and discriminating paths: the evidence from which the rules orient."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from relfci_asp.independence.protocol import Query
from relfci_asp.relational.variables import Variable
from relfci_asp.search.adjacencies import Adjacencies, Conditions, Reading
from relfci_asp.search.caution import Caution
from relfci_asp.search.finding import Finding, Triple
from relfci_asp.search.minimal import minimal_sets, without
from relfci_asp.search.tester import Tester
from relfci_asp.search.weights import weigh


class Evidence:
    """The findings so far, at most one of each kind for a triple."""

    def __init__(self, graph: Adjacencies, tester: Tester) -> None:
        self._graph, self._tester = graph, tester
        self.minimal_sets: dict[Reading, list[Conditions]] = {}
        self._found: dict[tuple[str, Variable, Variable, Variable], Finding] = {}
        self._caution = Caution(graph, tester)
        self._asked: set[Triple] = set()
        self.checked: list[Triple] = []

    @property
    def findings(self) -> list[Finding]:
        return [self._found[key] for key in sorted(self._found)]

    def examine_triples(self) -> None:
        """Test each unshielded triple that starts at a canonical variable.

        As in RFCI, both of its edges must stay dependent given the separating set less the middle. An edge that
        does not is removed, and the triples are taken afresh.
        """
        while True:
            middles = self._unshielded()
            self.minimal_sets = minimal_sets(self._tester, {each: self._graph.separations[each][1] for each in middles})
            cases = [
                (x, middle, y, given)
                for (x, y), sets in self.minimal_sets.items()
                for given in sets
                for middle in middles[x, y]
            ]
            checks = [[_query(middle, x, given), _query(middle, y, given)] for x, middle, y, given in cases]
            self._tester.ask([query for each in checks for query in each] + [_toggled(*case) for case in cases])
            if not self._remove_separated(query for each in checks for query in each):
                break
        for case, each in zip(cases, checks):
            self._add(*case, each)
        if not self._tester.exact:
            for finding in self._caution.ambiguous_colliders(self.findings):
                del self._found[finding[:4]]
            return
        # On data, a member that is not the middle of a triple is too often in the set by chance.
        for (x, y), sets in self.minimal_sets.items():
            for given in sets:
                for member in given:
                    if member not in middles[x, y]:
                        self._add(x, member, y, given, [])

    def examine_paths(self, wanted: Iterable[Triple]) -> bool:
        """Test the variables that paths discriminate. True if there was anything new to learn.

        The colliders of such a path all lie in the separating set, so RFCI's check of the path's edges is made on
        every edge among that set, the path's start and the variable.
        """
        cases = []
        for triple in sorted(set(wanted) - self._asked):
            self._asked.add(triple)
            start, middle, end = triple
            for x, y in ((start, end), (end, start)):
                for given in self.minimal_sets.get((x, y), ()):
                    edges = [
                        (one, other)
                        for one, other in (*combinations({start, middle, *given}, 2), (middle, end))
                        if other in self._graph.around(one)
                    ]
                    cases.append((triple, (x, middle, y, given), [_query(*edge, given) for edge in edges]))
        self._tester.ask([query for _, case, checks in cases for query in (_toggled(*case), *checks)])
        passed = {triple: None for triple, case, checks in cases if self._add(*case, checks)}
        self.checked += passed
        return bool(passed)

    def _unshielded(self) -> dict[Reading, list[Variable]]:
        """The middles between each canonical variable and the variables that were separated from it."""
        graph = self._graph
        middles: dict[Reading, list[Variable]] = defaultdict(list)
        for x, neighbours in graph.neighbours.items():
            for middle in neighbours:
                for y in graph.around(middle):
                    if (x, y) in graph.separations:
                        middles[x, y].append(middle)
        return middles

    def _remove_separated(self, queries: Iterable[Query]) -> bool:
        anchored = [query for query in queries if query[0].is_canonical]
        if not self._tester.exact:
            anchored = self._caution.set_echoes_aside(anchored)
        return self._graph.record(anchored, self._tester.ask(anchored))

    def _add(self, x: Variable, middle: Variable, y: Variable, given: Conditions, checks: list[Query]) -> bool:
        if not self._tester.exact and not self._caution.allows(x, middle, y, given):
            return False
        answers = self._tester.answers
        separated, toggled = answers[x, y, given], answers[_toggled(x, middle, y, given)]
        weight = weigh(middle in given, separated, toggled, [answers[query] for query in checks])
        if weight:
            finding = Finding("blocks" if middle in given else "opens", x, middle, y, given, separated, toggled, weight)
            rival = self._found.get(finding[:4])
            if rival is None or (-weight, len(given), given) < (-rival.weight, len(rival.given), rival.given):
                self._found[finding[:4]] = finding
        return bool(weight)


def _query(one: Variable, other: Variable, given: Conditions) -> Query:
    """A test of an edge given the rest of a set, with a canonical variable first if there is one."""
    first, second = sorted((one, other), key=lambda variable: (variable.path.hops, variable))
    return first, second, without(given, one, other)


def _toggled(x: Variable, middle: Variable, y: Variable, given: Conditions) -> Query:
    return x, y, without(given, middle) if middle in given else tuple(sorted((*given, middle)))

"""Tests of unshielded triples and discriminating paths: the evidence from which the rules orient."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from relfci_asp.independence.protocol import Answer, Query
from relfci_asp.relational.variables import Pair, Variable, canonical
from relfci_asp.search.adjacencies import Adjacencies, Conditions, Reading
from relfci_asp.search.minimal import minimal_sets, without
from relfci_asp.search.tester import Tester
from relfci_asp.search.weights import clearly_dependent, clearly_independent, weigh

_MOST_TO_PAIR = 10  # neighbours

Triple = tuple[Variable, Variable, Variable]


class Finding(NamedTuple):
    """`given` separates x and y. Adding `middle` to it (opens), or taking it out (blocks), makes them dependent."""

    kind: str
    x: Variable
    middle: Variable
    y: Variable
    given: Conditions
    separated: Answer
    toggled: Answer
    weight: int

    def __str__(self) -> str:
        change = "is added" if self.kind == "opens" else "is left out"
        return (
            f"{independence_text(self.x, self.y, self.given, self.separated)}, "
            f"but dependent once {self.middle} {change}{_p_value_text(self.toggled)}"
        )


def independence_text(x: Variable, y: Variable, given: Conditions, answer: Answer) -> str:
    condition = f"given {{{', '.join(given)}}}" if given else "given nothing"
    return f"{x} and {y} are independent {condition}{_p_value_text(answer)}"


def _p_value_text(answer: Answer) -> str:
    effect = "" if answer.strength is None else f", r = {answer.strength:.2f}"
    return f" (p = {answer.p_value:.2g}{effect})"


class Evidence:
    """The findings so far, at most one of each kind for a triple."""

    def __init__(self, graph: Adjacencies, tester: Tester) -> None:
        self._graph, self._tester = graph, tester
        self.minimal_sets: dict[Reading, list[Conditions]] = {}
        self._found: dict[tuple[str, Variable, Variable, Variable], Finding] = {}
        self._doubted: set[Pair] = set()
        self.asked: set[Triple] = set()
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
            self._drop_ambiguous_colliders()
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
        for triple in sorted(set(wanted) - self.asked):
            self.asked.add(triple)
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

    def _drop_ambiguous_colliders(self) -> None:
        """No separating set holds a true collider, but two paths that cancel look like one until both are blocked."""
        trials = [
            (key, (x, y, each))
            for key, (kind, x, middle, y, given, *_) in self._found.items()
            if kind == "opens"
            for each in self._sets_holding(middle, x, y, given)
        ]
        for (key, _), answer in zip(trials, self._tester.ask([query for _, query in trials])):
            if clearly_independent(answer):
                self._found.pop(key, None)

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
            # An echo can hide a true edge, so a check that fails given one only casts doubt.
            echoing = {(x, y, given) for x, y, given in anchored if _has_echo(given, x, y)}
            self._doubted |= {
                Pair(y, x).standard() for x, y, given in echoing if self._tester.answers[x, y, given].independent
            }
            anchored = [query for query in anchored if query not in echoing]
        return self._graph.record(anchored, self._tester.ask(anchored))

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

    def _add(self, x: Variable, middle: Variable, y: Variable, given: Conditions, checks: list[Query]) -> bool:
        if not self._tester.exact and not (self._confirmed(x, y, given) and self._firm(middle, x, y)):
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


def _has_echo(given: Iterable[Variable], x: Variable, y: Variable) -> bool:
    return any(each.echoes(x) or each.echoes(y) for each in given)


def _query(one: Variable, other: Variable, given: Conditions) -> Query:
    """A test of an edge given the rest of a set, with a canonical variable first if there is one."""
    first, second = sorted((one, other), key=lambda variable: (variable.path.hops, variable))
    return first, second, without(given, one, other)


def _toggled(x: Variable, middle: Variable, y: Variable, given: Conditions) -> Query:
    return x, y, without(given, middle) if middle in given else tuple(sorted((*given, middle)))

"""The search for separating sets. Each step asks all its queries before it removes a pair, so order never matters.

Trying every subset of a relational neighbourhood is out of the question, but causes come in whole attribute
classes: the attributes are acyclic, so a class that holds one parent of a variable holds none of its descendants.
The steps therefore choose classes, first among the neighbours and then with all their variables.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, combinations
from math import comb

from relfci_asp.independence.protocol import Query
from relfci_asp.relational.variables import Pair, Variable
from relfci_asp.search.adjacencies import Adjacencies, Conditions, Reading, by_class
from relfci_asp.search.effort import Effort
from relfci_asp.search.tester import Tester


class SeparatingSearch:
    def __init__(self, graph: Adjacencies, tester: Tester) -> None:
        self._graph, self._tester = graph, tester
        self.cut_short: set[Variable] = set()
        self._undecided: set[Reading] = set()

    def marginally(self) -> list[Pair]:
        """Test every pair given nothing. Those that neither reading can decide are taken out, and returned."""
        graph = self._graph
        queries: list[Query] = [(x, y, ()) for x, neighbours in graph.neighbours.items() for y in neighbours]
        answers = self._tester.ask(queries)
        graph.record(queries, answers)
        self._undecided = {query[:2] for query, answer in zip(queries, answers) if answer.p_value is None}
        untested = [each for each in self._undecided if graph.other_reading(*each) in self._undecided]
        graph.remove(untested)
        return sorted({Pair(y, x).standard() for x, y in untested})

    def conditionally(self, effort: Effort) -> None:
        graph, self._effort = self._graph, effort
        for size in self._sizes(effort.variables):
            self._choose(size, {x: [(y,) for y in neighbours] for x, neighbours in graph.neighbours.items()})
        for size in self._sizes(effort.neighbour_classes):
            self._choose(size, {x: list(by_class(each).values()) for x, each in graph.neighbours.items()})
        linked = [x for x in graph.neighbours if len(graph.schema.paths.starting_at(x.perspective, effort.reach)) > 1]
        for size in self._sizes(effort.whole_classes):
            self._choose(size, {x: self._whole_classes(x, effort.reach) for x in linked})
        self._possible_d_sep([x for x in graph.neighbours if x not in linked], effort.possible_d_sep)

    def _sizes(self, most: int) -> Iterable[int]:
        size = 1
        while size <= min(most, max(map(len, self._graph.neighbours.values()), default=0)):
            yield size
            size += 1

    def _try(self, queries: Sequence[Query]) -> None:
        if self._effort.never_causes:
            queries = [query for query in queries if self._effort.allows(*query)]
        self._graph.record(queries, self._tester.ask(queries))

    def _choose(self, size: int, groups_of: dict[Variable, list[Conditions]]) -> None:
        """Test each pair given every choice of `size` groups. The groups come sorted."""
        queries: list[Query] = []
        for x, groups in groups_of.items():
            neighbours = [y for y in self._graph.neighbours[x] if (x, y) not in self._undecided]
            if not self._effort.own_class:
                groups = [group for group in groups if group[0].attribute != x.attribute]
            if comb(len(groups), size) * len(neighbours) > self._effort.queries:
                self.cut_short.add(x)
                continue
            for chosen in combinations(groups, size):
                given = chosen[0] if size == 1 else tuple(sorted(chain(*chosen)))
                classes = {group[0].attribute for group in chosen}
                for y in neighbours:
                    if not self._effort.own_class and y.attribute in classes:
                        queries.append((x, y, tuple([each for each in given if not each.echoes(y)])))
                    elif y not in given:
                        queries.append((x, y, given))
                    elif (y,) not in chosen:
                        position = given.index(y)
                        queries.append((x, y, given[:position] + given[position + 1 :]))
        self._try(queries)

    def _whole_classes(self, x: Variable, reach: int) -> list[Conditions]:
        """Every variable of x's own class and of its neighbours' classes."""
        neighbours = self._graph.neighbours[x]
        if not neighbours:
            return []
        classes = [
            self._graph.of_class(x.perspective, each, reach)
            for each in {y.attribute for y in neighbours} - {x.attribute}
        ]
        own = tuple(each for each in self._graph.of_class(x.perspective, x.attribute, reach) if each != x)
        return sorted(group for group in (*classes, own) if group)

    def _possible_d_sep(self, variables: list[Variable], most: int) -> None:
        """FCI's second search, for pairs that no set of neighbours separates.

        If such a pair x, y is separable, then D-SEP(x, y) and D-SEP(y, x) both separate it, and each reaches
        beyond the neighbours. A collider path of ancestors of x and y joins x to each such far variable, so
        adding y to the set that separated the two makes them dependent. That test picks out the candidates.
        """
        graph = self._graph
        if most < 2:
            return
        # The first far variable on such a path is two steps from x, so those are tried first.
        near = {x: {far for each in graph.neighbours[x] for far in graph.neighbours[each]} for x in variables}
        first = self._opened([(x, y) for x in variables for y in graph.neighbours[x]], near)
        candidates = [(x, y) for x, y in first if (y, x) in first]
        beyond = self._opened(candidates, {key: set(variables) for key in variables})
        pools = {(x, y): sorted(far.union(graph.neighbours[x]) - {y}) for (x, y), far in beyond.items()}
        pools = {(x, y): pool for (x, y), pool in pools.items() if len(pool) <= len(pools[y, x])}
        for size in range(1, min(most, max(map(len, pools.values()), default=0)) + 1):
            queries: list[Query] = []
            for (x, y), pool in pools.items():
                if y not in graph.neighbours[x]:
                    continue
                if comb(len(pool), size) > self._effort.queries:
                    self.cut_short.add(x)
                    continue
                far = beyond[x, y]
                queries += [(x, y, given) for given in combinations(pool, size) if not far.isdisjoint(given)]
            self._try(queries)

    def _opened(self, pairs: list[Reading], among: dict[Variable, set[Variable]]) -> dict[Reading, set[Variable]]:
        """For some pairs x, y: the variables among those given for x whose separation from x is undone by y."""
        sets = {
            x: [(far, given) for far in sorted(among[x]) for given in self._graph.separating_sets(x, far)]
            for x in {x for x, _ in pairs}
        }
        probes = [(x, y, far, given) for x, y in pairs for far, given in sets[x] if y not in given]
        answers = self._tester.ask([(x, far, tuple(sorted((*given, y)))) for x, y, far, given in probes])
        opened: dict[Reading, set[Variable]] = defaultdict(set)
        for (x, y, far, _), answer in zip(probes, answers):
            if answer.dependent:
                opened[x, y].add(far)
        return opened

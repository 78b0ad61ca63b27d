"""Whether any observed set separates two variables, in a graph with intersection variables.

To condition on a variable is to condition on all its intersections, so the usual answer, the pair's ancestors, may
fail where another set succeeds. Colliders stay open as a set grows. A larger set that separates must therefore hold
a non-collider of each walk that is open now, and the search tries those in turn.
"""

from collections import deque
from collections.abc import Iterator
from functools import cached_property

from relfci_asp.relational.abstract_graph import AbstractGroundGraph

Node = tuple[int, ...]  # a variable's number, or the two numbers of an intersection
Nodes = frozenset[int]
_Step = tuple[Node, bool]  # True if the walk arrives from a parent


class Separability:
    def __init__(self, graph: AbstractGroundGraph, observed: Nodes) -> None:
        self._graph, self._observed = graph, observed

    def is_separable(self, x: int, y: int, given: Nodes) -> bool:
        """By some superset of `given`."""
        pending = [(given, self._observed - {x, y})]
        while pending:
            given, allowed = pending.pop()
            blockers = self._blockers(x, y, given, allowed)
            if blockers is None:
                return True
            pending += [(given | {each}, allowed.difference(blockers[:at])) for at, each in enumerate(blockers)]
        return False

    def _blockers(self, x: int, y: int, given: Nodes, allowed: Nodes) -> list[int] | None:
        """The allowed variables that could close one open walk, which has few of them. None if no walk is open."""
        queue: deque[tuple[_Step, tuple[int, ...]]] = deque([(((x,), False), ())])
        seen: set[_Step] = set()
        sent: set[tuple[int, bool]] = set()
        while queue:
            step, blockers = queue.popleft()
            if step in seen:
                continue
            seen.add(step)
            node, from_parent = step
            is_free = given.isdisjoint(node)
            if is_free and y in node:
                return list(dict.fromkeys(blockers))
            for down in ((True,) if from_parent else (True, False)) if is_free else (False,) * from_parent:
                for onward in self._beyond(node, down, sent):
                    more = tuple(allowed.intersection(onward)) if given.isdisjoint(onward) else ()
                    (queue.append if more else queue.appendleft)(((onward, down), blockers + more))
        return None

    def _beyond(self, node: Node, down: bool, sent: set[tuple[int, bool]]) -> Iterator[Node]:
        """A node's children or parents. No edge joins two intersections."""
        beside = self._graph.children if down else self._graph.parents
        for member in node:
            for other in beside[member]:
                yield (other,)
                if len(node) == 1 and (other, down) not in sent:
                    sent.add((other, down))
                    yield from ((min(other, each), max(other, each)) for each in self._partners[other])

    @cached_property
    def _partners(self) -> list[list[int]]:
        graph = self._graph
        return [
            [nodes[each] for each in partners]
            for attribute, nodes in graph.nodes_of.items()
            for partners in graph.partners(attribute)
        ]

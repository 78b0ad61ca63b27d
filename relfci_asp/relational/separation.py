"""Relational d-separation for many queries in one pass.

This is Shachter's Bayes ball. A ball that reaches a free node from a child goes on to all its parents and
children, and from a parent on to its children. At a given node, a ball from a parent bounces back to the parents,
and one from a child stops. Each query owns one bit of a Python integer, so one `|` moves all their balls.

An intersection variable receives whatever either of its two variables receives from an ordinary node, is given
when either is, and sends to the parents or children of both. What it sends is "relayed" here: it arrives at
ordinary nodes only, since no edge joins two intersection variables.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from relfci_asp.relational.abstract_graph import AbstractGroundGraph
from relfci_asp.relational.model import Model
from relfci_asp.relational.variables import Query, Variable, canonical

Bits = Mapping[int, int]  # for some nodes, the queries in which they take a part

_QUERIES_A_PASS = 8192  # setting one bit copies the whole integer, so very wide passes are slower


class Separation(dict[str, "BayesBall"]):
    """D-separation in a model's graphs at `hops` hops. Maps each perspective, on demand, to its ball."""

    def __init__(self, model: Model, hops: int, intersections: bool = True) -> None:
        self._model, self._hops, self._intersections = model, hops, intersections

    def __missing__(self, perspective: str) -> "BayesBall":
        graph = AbstractGroundGraph(self._model, perspective, self._hops)
        selection = [graph.node[canonical(attribute)] for attribute in self._model.selection]
        ball = self[perspective] = BayesBall(graph, selection, self._intersections)
        return ball

    def without_intersections(self) -> "Separation":
        plain = Separation(self._model, self._hops, intersections=False)
        plain.update({item: BayesBall(ball.graph, ball.selection, False) for item, ball in self.items()})
        return plain

    def separated(self, queries: Sequence[Query]) -> list[bool]:
        positions = defaultdict(list)
        for position, query in enumerate(queries):
            positions[query[0].path.items[0]].append(position)
        answers = [True] * len(queries)
        for perspective, every in positions.items():
            if (
                self._model.schema.time
            ):  # a series' row does not see its dated rows as one variable, so none is separated
                holds = self[perspective].graph.holds
                unknown = {at for at in every if not all(map(holds, (*queries[at][:2], *queries[at][2])))}
                every = [at for at in every if at not in unknown]
                answers = [answer and at not in unknown for at, answer in enumerate(answers)]
            for start in range(0, len(every), _QUERIES_A_PASS):
                some = every[start : start + _QUERIES_A_PASS]
                for position, bit in zip(some, self[perspective].connected([queries[i] for i in some])):
                    if bit:
                        answers[position] = False
        return answers


class BayesBall:
    """D-separation in one graph, always given the `selection` nodes."""

    def __init__(self, graph: AbstractGroundGraph, selection: Sequence[int], intersections: bool) -> None:
        self.graph, self.selection = graph, selection
        self._groups = [
            (nodes, graph.partners(attribute) if intersections else [])
            for attribute, nodes in graph.nodes_of.items()
            if nodes
        ]
        self._group_of = [group for group, (nodes, _) in enumerate(self._groups) for _ in nodes]

    def connected(self, queries: Sequence[Query]) -> list[int]:
        """Zero for each query that is separated. Queries that differ only in y share a ball."""
        node = self.graph.node
        sources: dict[int, int] = defaultdict(int)
        given: dict[int, int] = defaultdict(int, dict.fromkeys(self.selection, -1))
        balls: dict[tuple[Variable, tuple[Variable, ...]], int] = {}
        bits = []
        for x, _, conditions in queries:
            bit = balls.get((x, conditions))
            if bit is None:
                bit = balls[x, conditions] = 1 << len(balls)
                sources[node[x]] |= bit
                for variable in conditions:
                    given[node[variable]] |= bit
            bits.append(bit)
        reached = self._roll(sources, given)
        return [reached[node[query[1]]] & bit for query, bit in zip(queries, bits)]

    def _roll(self, sources: Bits, given_bits: Bits) -> list[int]:
        """For each node, the queries in which it or one of its intersections is d-connected to the source."""
        graph, groups, group_of = self.graph, self._groups, self._group_of
        parents, children, size = graph.parents, graph.children, graph.size
        given, from_child, from_parent = [0] * size, [0] * size, [0] * size
        relayed_from_child, relayed_from_parent = [0] * size, [0] * size
        sent_up, sent_down, relayed_up, relayed_down = [0] * size, [0] * size, [0] * size, [0] * size
        waiting = [False] * len(groups)
        seen: list[object] = [None] * len(groups)  # what each group's intersections last received
        for node, bits in given_bits.items():
            given[node] = bits
        for node, bits in sources.items():
            from_child[node] = bits
            waiting[group_of[node]] = True

        order = list(range(len(groups)))
        while True in waiting:
            order.reverse()  # sweep from effects to causes, then back
            for group in order:
                if not waiting[group]:
                    continue
                waiting[group] = False
                nodes, partners = groups[group]
                first, last = nodes.start, nodes.stop
                relays = None
                if any(partners) and (arrived := (from_child[first:last], from_parent[first:last])) != seen[group]:
                    seen[group] = arrived
                    relays = _relays(partners, given[first:last], *arrived)
                for node in nodes:
                    below = from_child[node] | relayed_from_child[node]
                    above = from_parent[node] | relayed_from_parent[node]
                    if below or above:
                        blocked = given[node]
                        up, down = below & ~blocked | above & blocked, (below | above) & ~blocked
                        if up != sent_up[node]:
                            sent_up[node] = up
                            for parent in parents[node]:
                                from_child[parent] |= up
                                waiting[group_of[parent]] = True
                        if down != sent_down[node]:
                            sent_down[node] = down
                            for child in children[node]:
                                from_parent[child] |= down
                                waiting[group_of[child]] = True
                    if relays:
                        up, down = relays[node - first]
                        if up != relayed_up[node]:
                            relayed_up[node] = up
                            for parent in parents[node]:
                                relayed_from_child[parent] |= up
                                waiting[group_of[parent]] = True
                        if down != relayed_down[node]:
                            relayed_down[node] = down
                            for child in children[node]:
                                relayed_from_parent[child] |= down
                                waiting[group_of[child]] = True
        return [own | relayed for own, relayed in zip(sent_down, relayed_down)]


def _relays(
    partners: list[list[int]], given: list[int], from_child: list[int], from_parent: list[int]
) -> list[tuple[int, int]]:
    """What the intersections of each variable send up and down, beyond what the variable sends itself."""
    ups = [below & ~blocked | above & blocked for below, above, blocked in zip(from_child, from_parent, given)]
    downs = [(below | above) & ~blocked for below, above, blocked in zip(from_child, from_parent, given)]
    relays = []
    for others, blocked, own_above in zip(partners, given, from_parent):
        up = down = above = other_given = 0
        for other in others:
            up |= ups[other]
            down |= downs[other]
            above |= from_parent[other]
            other_given |= given[other]
        relays.append((up & ~blocked | above & blocked | own_above & other_given, down & ~blocked))
    return relays

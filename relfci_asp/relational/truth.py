"""The true edges of a model's maximal ancestral abstract ground graphs, computed without any rule.

A pair is adjacent when no observed set separates it, from either perspective. In a plain graph the pair's
observed ancestors separate it if any set does. A pair that only intersections keep joined gets a full search.

An end is a tail when it is an ancestor of the other end (or of a selection variable),
and an arrowhead when it is not. Seen from the other end's item, it may be an ancestor only through an
intersection variable. Then both marks are right, and the end is written `?`.
"""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import compress
from operator import or_

from relfci_asp.relational.limits import check_oracle_size
from relfci_asp.relational.model import Model
from relfci_asp.relational.separability import Separability
from relfci_asp.relational.separation import BayesBall, Query, Separation
from relfci_asp.relational.variables import Pair, Variable

# Ways to be an ancestor: by ordinary variables, also by intersections, and also of the intersections of a node.
_PLAIN, _THROUGH_INTERSECTIONS, _WIDENED = range(3)


class Truth:
    """`edges` holds the mark of every adjacent standard pair within twice the hop threshold."""

    def __init__(self, model: Model) -> None:
        schema = model.observed_schema
        check_oracle_size(model.schema, schema.hops)
        separation = Separation(model, 4 * schema.hops)
        self._ancestry = {item: _Ancestry(model, separation[item]) for item, names in schema.items.items() if names}
        queries: list[Query] = []
        for item in self._ancestry:
            variables = schema.variables(item, 2 * schema.hops)
            queries += [(x, y, ()) for x in variables if x.is_canonical for y in variables if y != x]
        pairs = _unseparated(separation, queries)
        for way in (_WIDENED, _THROUGH_INTERSECTIONS, _PLAIN):
            queries = [(x, y, self._ancestry[x.perspective].observed(x, y, way)) for y, x in pairs]
            pairs = _unseparated(separation, queries)
        if model.schema.timeless.relationships and not model.schema.time:
            left = set(pairs)
            queries = [query for query in queries if (query[1], query[0]) in left]
            doubtful = compress(queries, separation.without_intersections().separated(queries))
            left -= {(y, x) for x, y, given in doubtful if self._ancestry[x.perspective].is_separable(x, y, given)}
            pairs = [pair for pair in pairs if pair in left and pair.reversed() in left]
        self.edges = {pair: self.mark(pair) for pair in pairs if pair == pair.standard()}

    def mark(self, pair: Pair) -> str:
        """The mark that an edge between any two variables would have to have, such as `?->`."""
        left, right = (self._ancestry[each.right.perspective].sign(*each) for each in (pair, pair.reversed()))
        return f"{left}-{right.replace('<', '>')}"


def _unseparated(separation: Separation, queries: list[Query]) -> list[Pair]:
    """The pairs whose two readings are both among the queries and both connected."""
    left = {Pair(y, x): None for (x, y, _), apart in zip(queries, separation.separated(queries)) if not apart}
    return [pair for pair in left if pair.reversed() in left]


class _Ancestry:
    """The proper ancestors of each node of one graph, as sets of bits."""

    def __init__(self, model: Model, ball: BayesBall) -> None:
        self._graph = graph = ball.graph
        plain, through, widened = self._ancestors = [[0] * graph.size for _ in range(3)]
        self._observed = 0
        # In time the attributes have no order, so each round carries ancestry one step further.
        for attribute, nodes in [*graph.nodes_of.items()] * (
            max(map(len, graph.nodes_of.values())) if model.schema.time else 1
        ):
            inherited = [0] * len(nodes)  # what an intersection gets from each node: not other intersections
            for position, node in enumerate(nodes):
                for parent in graph.parents[node]:
                    plain[node] |= 1 << parent | plain[parent]
                    through[node] |= 1 << parent | widened[parent]
                    inherited[position] |= 1 << parent | through[parent]
            for node, partners in zip(nodes, graph.partners(attribute)):
                widened[node] = reduce(or_, (inherited[each] for each in partners), through[node])
            if attribute not in model.latent and attribute not in model.selection:
                self._observed |= (1 << nodes.stop) - (1 << nodes.start)
        self._of_selection = reduce(or_, (plain[node] for node in ball.selection), 0)

    def observed(self, x: Variable, y: Variable, way: int) -> tuple[Variable, ...]:
        """The observed ancestors of x, y and the selection, without x and y."""
        if not self._graph.holds(y):
            return ()
        one, other, ancestors = self._graph.node[x], self._graph.node[y], self._ancestors[way]
        bits = (ancestors[one] | ancestors[other] | self._of_selection) & self._observed
        return tuple(self._graph.variables[node] for node in _set_bits(bits & ~(1 << one | 1 << other)))

    def is_separable(self, x: Variable, y: Variable, ancestors: tuple[Variable, ...]) -> bool:
        """The pair's plain ancestors can be added to any set that separates it, so the search starts from them."""
        node = self._graph.node
        return self._separability.is_separable(node[x], node[y], frozenset(node[each] for each in ancestors))

    @cached_property
    def _separability(self) -> Separability:
        return Separability(self._graph, frozenset(_set_bits(self._observed)))

    def sign(self, variable: Variable, anchor: Variable) -> str:
        """The mark at `variable` on its edge to the canonical `anchor`."""
        if not self._graph.holds(variable):  # the rows of a series cause nothing of the series itself
            return "<"
        bit, node = 1 << self._graph.node[variable], self._graph.node[anchor]
        if bit & (self._ancestors[_PLAIN][node] | self._of_selection):
            return "-"
        return "?" if bit & self._ancestors[_THROUGH_INTERSECTIONS][node] else "<"


def _set_bits(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest

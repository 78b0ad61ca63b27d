"""The latent abstract ground graph (LAGG) of a model, from one perspective.

Its nodes are the relational variables up to a number of hops, with an edge wherever `extend` carries a
dependency. Two variables that overlap also have an intersection variable, which inherits the parents and
children of both. There can be quadratically many of those, so they are left implicit in `partners`.
"""

from collections import defaultdict
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from relfci_asp.errors import InputError
from relfci_asp.relational.model import Model
from relfci_asp.relational.paths import PathSpace
from relfci_asp.relational.series import SeriesIndex
from relfci_asp.relational.variables import Attribute, Path, Variable

if TYPE_CHECKING:
    import networkx as nx


class _PathIndex:
    """One perspective's paths, numbered within the item at which they end."""

    def __init__(self, space: PathSpace, perspective: str, hops: int) -> None:
        self._space = space
        self.ending_at: dict[str, list[Path]] = defaultdict(list)
        self.position: dict[Path, int] = {}
        for path in space.starting_at(perspective, hops):
            self.position[path] = len(self.ending_at[path.items[-1]])
            self.ending_at[path.items[-1]].append(path)
        self._steps: dict[Path, list[tuple[int, int]]] = {}
        self._partners: dict[str, list[list[int]]] = {}

    def steps(self, onward: Path) -> list[tuple[int, int]]:
        """The positions of each path and of its extensions by `onward`."""
        if onward not in self._steps:
            self._steps[onward] = [
                (start, self.position[extended])
                for start, path in enumerate(self.ending_at[onward.items[0]])
                for extended in self._space.extend(path, onward)
                if extended in self.position
            ]
        return self._steps[onward]

    def partners(self, item: str) -> list[list[int]]:
        """For each path to an item, the positions of those that overlap it."""
        if item not in self._partners:
            paths = self.ending_at[item]
            found: list[list[int]] = [[] for _ in paths]
            for later, longer in enumerate(paths):
                for earlier in range(later):
                    if not longer.starts_with(paths[earlier]):
                        found[later].append(earlier)
                        found[earlier].append(later)
            self._partners[item] = found
        return self._partners[item]


_path_index = lru_cache(maxsize=512)(_PathIndex)


class _NodeNumbers(dict[Variable, int]):
    """Each variable's node, worked out when it is first asked for."""

    def __init__(self, index: "_PathIndex | SeriesIndex", nodes_of: dict[Attribute, range]) -> None:
        self._index, self._nodes_of = index, nodes_of

    def __missing__(self, variable: Variable) -> int:
        position = self._index.position.get(variable.path)
        if position is None:
            raise InputError(f"{variable} has more hops than the oracle's graph (4 times the hop threshold)")
        node = self[variable] = self._nodes_of[variable.attribute].start + position
        return node


class AbstractGroundGraph:
    """Nodes are numbered attribute by attribute, causes first."""

    def __init__(self, model: Model, perspective: str, hops: int) -> None:
        index = (
            SeriesIndex(model, perspective) if model.schema.time else _path_index(model.schema.paths, perspective, hops)
        )
        self._index = index
        self.nodes_of: dict[Attribute, range] = {}
        self.size = 0
        for attribute in model.causal_order:
            self.nodes_of[attribute] = range(self.size, self.size + len(index.ending_at[attribute.item]))
            self.size = self.nodes_of[attribute].stop
        self.node = _NodeNumbers(index, self.nodes_of)
        self.parents: list[list[int]] = [[] for _ in range(self.size)]
        self.children: list[list[int]] = [[] for _ in range(self.size)]
        for cause, effect in model.dependencies:
            causes, effects = self.nodes_of[cause.attribute].start, self.nodes_of[effect.attribute].start
            for child, parent in index.steps(cause.path):
                self.parents[effects + child].append(causes + parent)
                self.children[causes + parent].append(effects + child)

    def holds(self, variable: Variable) -> bool:
        return variable.path in self._index.position

    def partners(self, attribute: Attribute) -> list[list[int]]:
        """For each node of an attribute, those that it intersects, counted from the attribute's first."""
        return self._index.partners(attribute.item)

    @cached_property
    def variables(self) -> list[Variable]:
        """The variable of each node."""
        ending_at = self._index.ending_at
        return [Variable(path, name) for item, name in self.nodes_of for path in ending_at[item]]

    def to_networkx(self) -> "nx.DiGraph":
        """The graph written out in full; an intersection variable is the frozenset of its two variables."""
        import networkx as nx

        graph, variables = nx.DiGraph(), self.variables
        graph.add_nodes_from(variables)
        for attribute, nodes in self.nodes_of.items():
            for node, partners in zip(nodes, self.partners(attribute)):
                intersections = [frozenset((variables[node], variables[nodes[each]])) for each in partners]
                graph.add_nodes_from(intersections)
                for heir in (variables[node], *intersections):
                    graph.add_edges_from((variables[parent], heir) for parent in self.parents[node])
                    graph.add_edges_from((heir, variables[child]) for child in self.children[node])
        return graph

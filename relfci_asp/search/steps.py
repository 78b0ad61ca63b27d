"""The whole search, step by step, and what it has to say about the pairs that it removed or kept."""

from collections.abc import Iterable

from relfci_asp.phrases import listed
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute, Pair
from relfci_asp.search.adjacencies import Adjacencies
from relfci_asp.search.effort import choose_effort
from relfci_asp.search.evidence import Evidence
from relfci_asp.search.finding import independence_text
from relfci_asp.search.separating import SeparatingSearch
from relfci_asp.search.tester import Tester
from relfci_asp.search.twins import restore_hidden_edges

_OPPOSED, _IDENTICAL = -0.5, 1 - 1e-6  # correlations


class Search:
    """Constructing a search carries it out.

    `untested` holds the potential direct dependencies on which the data are silent. They stay out of the graph,
    and so of every triple, but are reported with two circles.
    """

    def __init__(
        self,
        schema: Schema,
        tester: Tester,
        depth: int | None,
        no_edge: Iterable[tuple[Attribute, Attribute]],
        no_latents: bool,
    ) -> None:
        self.tester = tester
        self.graph = Adjacencies(schema)
        self.notes: list[str] = []
        self._unseparated: dict[Pair, str] = {}  # why a pair that no test separated has no edge
        separating = SeparatingSearch(self.graph, tester)
        self.untested = self._keep_direct(separating.marginally())
        self._drop_mirrors()
        separating.conditionally(choose_effort(depth, schema.hops, tester.exact))
        if not tester.exact:
            self.notes += restore_hidden_edges(self.graph, tester)
        if cut := sorted(x for x in separating.cut_short if self.graph.neighbours[x]):
            self.notes.append(
                f"Too many neighbours to try every conditioning set, so some edges may be extra, at: {listed(cut)}."
            )
        if no_edge or no_latents:
            self._rule_out({frozenset(link) for link in no_edge}, no_latents)
        self.evidence = Evidence(self.graph, tester)
        self.evidence.examine_triples()

    def absences(self) -> dict[Pair, str]:
        """For each standard pair without an edge, the reason."""
        absent = dict(self._unseparated)
        for (x, y), (answer, sets) in sorted(self.graph.separations.items()):
            smallest = min(self.evidence.minimal_sets.get((x, y)) or sets, key=lambda given: (len(given), given))
            text = independence_text(x, y, smallest, self.tester.answers.get((x, y, smallest), answer))
            absent.setdefault(Pair(y, x).standard(), f"{text}.")
        return absent

    def _keep_direct(self, undecided: list[Pair]) -> list[Pair]:
        hops = self.graph.schema.hops
        far = [pair for pair in undecided if pair.left.path.hops > hops or pair.left.attribute == pair.right.attribute]
        self._unseparated |= dict.fromkeys(far, "The data are too few to test the pair; it may well be related.")
        if far:
            self.notes.append(
                "Too few rows or values to test these pairs, which only something hidden could join; "
                f"they have no edge, but may be related: {listed([f'{left} and {right}' for left, right in far])}."
            )
        return [pair for pair in undecided if pair not in self._unseparated]

    def _drop_mirrors(self) -> None:
        """Drop the means over a group's other rows that only mirror a row's own value.

        That happens where each group has the same total, as with the weeks of a balanced panel, or one value.
        A hidden common cause would make the rows alike, never opposed.
        """
        graph = self.graph
        mirrors = {
            y: x
            for x, neighbours in graph.neighbours.items()
            for y in neighbours
            if y.attribute == x.attribute and y.path == y.path.reversed()
            if not _OPPOSED < (self.tester.answers[x, y, ()].strength or 0) < _IDENTICAL
        }
        pairs = [pair for pair in graph.pairs() if pair.left in mirrors]
        for pair in pairs:
            self._unseparated[pair.standard()] = f"{pair.left} only mirrors {mirrors[pair.left]}, and was left out."
        if mirrors:
            self.notes.append(f"Left out, since the design ties each to the row's own value: {listed(mirrors)}.")
            graph.remove((right, left) for left, right in pairs)

    def _rule_out(self, forbidden: set[frozenset[Attribute]], no_latents: bool) -> None:
        """Drop the pairs that the user rules out. They get no separating set, and so make no triple."""
        alike = []
        for pair in [*self.untested, *(pair for pair in self.graph.pairs() if pair == pair.standard())]:
            if frozenset((pair.left.attribute, pair.right.attribute)) in forbidden:
                self._unseparated[pair] = "The knowledge (no_edge) rules the edge out; no test separated the two."
            elif no_latents and pair.left.attribute == pair.right.attribute:
                self._unseparated[pair] = "Without hidden causes no attribute is joined to itself."
                alike.append(f"{pair.left} and {pair.right}")
        if alike:
            self.notes.append(f"Dependent, which speaks against assuming no hidden causes: {listed(alike)}.")
        self.untested = [pair for pair in self.untested if pair not in self._unseparated]
        self.graph.remove((right, left) for left, right in self._unseparated)

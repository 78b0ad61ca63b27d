"""From the marks in the stable model to edges and conflicts."""

from relfci_asp.engine.orientation import Marks, Orientation, disputed
from relfci_asp.relational.variables import Pair
from relfci_asp.results.edges import CIRCLE, Conflict, Edge, mark_of
from relfci_asp.search.adjacencies import Adjacencies

_LISTED_REVERSED = ("<--", "<-o", "o--")


def standing_marks(orientation: Orientation, exact_test: bool) -> Marks:
    """The marks to report. An oracle's answers cannot be weighed, so whatever they dispute stays in dispute."""
    if not exact_test:
        return orientation.marks
    return orientation.marks | {end: orientation.derived[end] for end in disputed(orientation.derived)}


def decode_edges(graph: Adjacencies, marks: Marks, untested: list[Pair]) -> tuple[Edge, ...]:
    def end_at(pair: Pair) -> str:
        found = marks.get(pair, {})
        return next(iter(found)) if len(found) == 1 else CIRCLE

    edges = [Edge(left, mark_of(CIRCLE, CIRCLE), right, tested=False) for left, right in untested]
    for pair in graph.pairs():
        if pair == pair.standard():
            answer = graph.closest_call(pair.right, pair.left)
            mark = mark_of(end_at(pair.reversed()), end_at(pair))
            edge = Edge(pair.left, mark, pair.right, answer and answer.strength, answer and answer.p_value)
            edges.append(edge.reversed() if mark in _LISTED_REVERSED else edge)
    return tuple(sorted(edges, key=lambda edge: (edge.right, edge.left.path, edge.left)))


def decode_conflicts(orientation: Orientation, marks: Marks) -> tuple[Conflict, ...]:
    conflicts = []
    for end in disputed(marks):
        arrow, tail = (", ".join(sorted(marks[end][mark])) or "an unnamed rule" for mark in ("arrow", "tail"))
        reason = (
            f"{end.right} got both an arrowhead ({arrow}) and a tail ({tail}) on its edge to {end.left}, "
            "and is left a circle."
        )
        conflicts.append(Conflict("disputed", end.left, end.right, reason))
    # In one table a finding can be made from both of its ends.
    overruled = [orientation.findings[number] for number in reversed(orientation.overruled)]
    for finding in sorted({(each.kind, each.middle, *sorted((each.x, each.y))): each for each in overruled}.values()):
        conflicts.append(Conflict("overruled", finding.y, finding.x, f"Overruled: {finding}."))
    return tuple(conflicts)

"""Attributes that are so alike on data that each hides the other's edge.

If x is independent of a given b, and of b given a, then it is independent of both together. So where x clearly
depends on them and nothing else explains it, one of the two separations is false. The pair with the weaker one
gets its edge back.
"""

from collections import defaultdict
from itertools import chain, combinations

from relfci_asp.relational.variables import Attribute, Pair
from relfci_asp.search.adjacencies import Adjacencies, by_class
from relfci_asp.search.tester import Tester

_CLEAR_EFFECT = 0.1  # of the marginal correlation
_MOST_CLASSES = 3


def restore_hidden_edges(graph: Adjacencies, tester: Tester) -> list[str]:
    """Returns a note on each edge that came back."""
    joined = {(x.attribute, y.attribute) for x, neighbours in graph.neighbours.items() for y in neighbours}
    doubt: dict[Pair, float] = {}  # the score of each pair's clearest separation
    hidden: dict[tuple[Attribute, Attribute, Attribute], set[Pair]] = defaultdict(set)  # x from a, by b
    for (x, y), (answer, sets) in graph.separations.items():
        screens = {member.attribute for given in sets for member in given} - {x.attribute, y.attribute}
        if len(screens) != 1 or answer.score is None or (x.attribute, y.attribute) in joined:
            continue
        if abs(tester.answers[x, y, ()].strength or 0) >= _CLEAR_EFFECT:
            pair, screen = Pair(y, x).standard(), screens.pop()
            doubt[pair] = min(answer.score, doubt.get(pair, answer.score))
            hidden[x.attribute, y.attribute, screen].add(pair)
            hidden[y.attribute, x.attribute, screen].add(pair)
    screens_of: dict[Pair, set[Attribute]] = defaultdict(set)
    for (shared, one, other), pairs in hidden.items():
        if twins := hidden.get((shared, other, one)):
            shortest = min(pair.left.path.hops for pair in pairs | twins)
            weakest = max(doubt[pair] for pair in pairs | twins if pair.left.path.hops == shortest)
            for pair in pairs:
                if (pair.left.path.hops, doubt[pair]) == (shortest, weakest):
                    screens_of[pair].add(other)
    restored = sorted(screens_of.keys() - _explained(graph, tester, screens_of))
    graph.restore((pair.right, pair.left) for pair in restored)
    return [
        f"The edge between {pair.left} and {pair.right} may belong to {min(screens_of[pair])} in place of one "
        "of them: the two are too alike to tell apart."
        for pair in restored
    ]


def _explained(graph: Adjacencies, tester: Tester, screens_of: dict[Pair, set[Attribute]]) -> set[Pair]:
    """The pairs that their neighbours separate without the twin."""
    trials = []
    for pair, screens in screens_of.items():
        for y, x in (pair, pair.reversed()):
            usable = (each for each in graph.neighbours[x] if each.attribute not in (x.attribute, *screens))
            groups = by_class(each for each in usable if not each.echoes(y)).values()
            choices = (each for size in range(_MOST_CLASSES + 1) for each in combinations(groups, size))
            trials += [(pair, (x, y, tuple(sorted(chain(*chosen))))) for chosen in choices]
    answers = tester.ask([query for _, query in trials])
    return {pair for (pair, _), answer in zip(trials, answers) if answer.independent}

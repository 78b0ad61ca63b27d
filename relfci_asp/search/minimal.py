"""Shrinking separating sets until every member is needed, without favouring any name."""

from collections import defaultdict
from collections.abc import Mapping

from relfci_asp.independence.protocol import Query
from relfci_asp.relational.variables import Attribute, Variable
from relfci_asp.search.adjacencies import Conditions, Reading
from relfci_asp.search.tester import Tester

_MOST_BRANCHES = 64
_NEAR_COPY = 0.9  # a correlation


def without(given: Conditions, *members: Variable) -> Conditions:
    return tuple([each for each in given if each not in members])


def near_copy(tester: Tester, ends: Conditions, given: Conditions) -> Attribute | None:
    """A member of a set that is nearly the same as one of the ends."""
    queries = [(end, each, ()) for each in given for end in ends]
    alike = (query[1] for query, answer in zip(queries, tester.ask(queries)) if abs(answer.strength or 0) > _NEAR_COPY)
    return next((each.attribute for each in alike), None)


def minimal_sets(tester: Tester, sets: Mapping[Reading, list[Conditions]]) -> dict[Reading, list[Conditions]]:
    """Minimal separating sets within the given ones. Where members can stand in for each other, each is followed."""
    minimal: dict[Reading, list[Conditions]] = {reading: [] for reading in sets}
    pending = [(x, y, given) for (x, y), each in sets.items() for given in each]
    seen = set(pending)
    while pending:
        smaller = [(x, y, given[:at] + given[at + 1 :]) for x, y, given in pending for at in range(len(given))]
        answers = iter(tester.ask(smaller))
        options: list[list[Query]] = []
        for x, y, given in pending:
            spare = [member for member in given if next(answers).independent]
            if not spare:
                minimal[x, y].append(given)
                continue
            longest = max(member.path.hops for member in spare)
            farthest = [member for member in spare if member.path.hops == longest]
            cuts = [spare, farthest, *([member] for member in farthest)]
            options.append([(x, y, without(given, *cut)) for cut in cuts])
        tester.ask([query for each in options for query in each[:2]])
        following: dict[Reading, set[Query]] = defaultdict(set)
        for each in options:
            at_once = [query for query in each[:2] if tester.answers[query].independent]
            following[each[0][:2]].update(at_once[:1] or each[2:])
        pending = sorted(query for each in following.values() if len(each) <= _MOST_BRANCHES for query in each - seen)
        seen.update(pending)
    return minimal

"""Which paths a schema allows, and Maier's `extend`.

A path is valid when it never turns straight back, with one exception: it may come out of a relationship to an
entity and go back in, if one row of that entity can take part in many rows (`R, E, R` with cardinality many).
A relationship without direction has no roles, so `E, R, E` only looks like a turn: it leads to the other end.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from relfci_asp.relational.variables import Path, turned

Hop = tuple[str, str, str]  # from item, role, to item


def hops_of(path: Path) -> list[Hop]:
    return list(zip(path.items, path.roles, path.items[1:]))


class PathSpace:
    """The paths of one schema structure. It remembers what it has computed."""

    def __init__(self, can_turn_back: dict[Hop, bool], undirected: frozenset[str]) -> None:
        self._can_turn_back, self._undirected = can_turn_back, undirected
        self._leaving: dict[str, list[Hop]] = defaultdict(list)
        for hop in can_turn_back:
            self._leaving[hop[0]].append(hop)
        self._following = {
            last: [hop for hop in self._leaving[last[2]] if self.may_follow(last, hop)] for last in can_turn_back
        }
        self._listed: dict[tuple[str, int], list[Path]] = {}
        self._intersecting: dict[tuple[Path, Path, int], bool] = {}
        self._extended: dict[tuple[Path, Path], tuple[Path, ...]] = {}

    def may_follow(self, first: Hop, second: Hop) -> bool:
        return second != (first[2], turned(first[1]), first[0]) or self._can_turn_back[first]

    def starting_at(self, item: str, hops: int) -> list[Path]:
        """Every valid path from `item` of at most `hops` hops, shortest first."""
        if (item, hops) not in self._listed:
            paths = [Path((item,))]
            for path in paths:  # grows while it is read
                if path.hops < hops:
                    last = (path.items[-2], path.roles[-1], path.items[-1]) if path.roles else None
                    paths += (
                        Path((*path.items, hop[2]), (*path.roles, hop[1]))
                        for hop in self._leaving[path.items[-1]]
                        if last is None or self.may_follow(last, hop)
                    )
            self._listed[item, hops] = paths
        return self._listed[item, hops]

    def count_by_length(self, item: str) -> Iterator[dict[str, int]]:
        """For 0, 1, 2, ... hops, how many paths from `item` end at each item, without listing them."""
        yield {item: 1}
        by_last_hop = dict.fromkeys(self._leaving[item], 1)
        while by_last_hop:
            ends: dict[str, int] = defaultdict(int)
            longer: dict[Hop, int] = defaultdict(int)
            for last, count in by_last_hop.items():
                ends[last[2]] += count
                for hop in self._following[last]:
                    longer[hop] += count
            yield ends
            by_last_hop = longer

    def extend(self, path: Path, onward: Path) -> tuple[Path, ...]:
        """The valid paths that reach what `onward` reaches from the end of `path`.

        Where `onward` starts by retracing `path`, the retraced hops may cancel; each such pivot gives a path.
        """
        known = self._extended.get((path, onward))
        if known is None:
            known = self._extended[path, onward] = tuple(self._join_at_pivots(path, onward))
        return known

    def may_intersect(self, path: Path, other: Path, hops: int) -> bool:
        """Whether an influence along `other` can show along `path` too, by way of an intersection variable.

        It can where the two overlap, or where they do at a hidden step between, at most `hops` from either end.
        """
        key = (path, other, hops)
        if key not in self._intersecting:
            self._intersecting[key] = any(
                mine.overlaps(theirs)
                for one, two in ((path, other), (path.reversed(), other.reversed()))
                for step in self.starting_at(one.items[-1], hops)
                for theirs in self.extend(two, step)
                if theirs.hops <= hops or not step.hops
                for mine in self.extend(one, step)
            )
        return self._intersecting[key]

    def _join_at_pivots(self, path: Path, onward: Path) -> Iterator[Path]:
        for cancelled in range(min(path.hops, onward.hops) + 1):
            kept = path.hops - cancelled
            joined = Path(path.items[:kept] + onward.items[cancelled:], path.roles[:kept] + onward.roles[cancelled:])
            if not kept or cancelled == onward.hops:
                yield joined
                return
            before = (path.items[kept - 1], path.roles[kept - 1], path.items[kept])
            after = (onward.items[cancelled], onward.roles[cancelled], onward.items[cancelled + 1])
            retraces = after == (before[2], turned(before[1]), before[0])
            # A row without direction has two ends, and the cancelled hop took the other.
            is_forced = cancelled and before[2] in self._undirected
            if not retraces or (self._can_turn_back[before] and not is_forced):
                yield joined
            if not retraces:
                return


@lru_cache(maxsize=256)
def path_space(can_turn_back: tuple[tuple[Hop, bool], ...], undirected: frozenset[str]) -> PathSpace:
    """The path space of a structure, shared by the schemas that differ only in attributes."""
    return PathSpace(dict(can_turn_back), undirected)

"""Refusing a schema that is too large for its hop threshold, by counting paths without listing them."""

from collections import Counter, defaultdict
from functools import lru_cache
from itertools import islice

from relfci_asp.errors import InputError
from relfci_asp.relational.paths import PathSpace
from relfci_asp.relational.schema import Schema

MOST_HOPS = 16
MOST_PAIRS = 150_000
MOST_PATHS = 100_000
MOST_INTERSECTIONS = 30_000_000


def check_search_size(schema: Schema) -> None:
    """The search tests every pair of variables that lie within twice the hop threshold."""
    counts = searched_paths(schema)
    sizes = {item: len(names) for item, names in schema.items.items()}
    pairs = sum(count * sizes[start] * sizes[end] for (start, end), count in counts.items())
    _refuse_above(MOST_PAIRS, (pairs - len(schema.attributes)) // 2, "potential dependencies", schema.hops)
    _refuse_above(MOST_PATHS, counts.total(), "relational paths", schema.hops)


def searched_paths(schema: Schema) -> Counter[tuple[str, str]]:
    """How many of the paths that the search covers lead from one item to another."""
    longest = 2 * schema.hops
    far = (path for path in schema.chains if schema.length(path) <= longest < path.hops)
    more = Counter((path.items[0], path.items[-1]) for path in (*far, *schema.paths_in_time))
    return _path_counts(schema.timeless, longest) + more


def check_oracle_size(schema: Schema, hops: int) -> None:
    """The oracle's graphs reach four times the hop threshold, and any two paths to an item may intersect."""
    counts = _path_counts(schema.timeless, 4 * hops)
    crossings = sum(count * (count - 1) // 2 * len(schema.items[end]) for (_, end), count in counts.items())
    _refuse_above(MOST_PATHS, counts.total(), "relational paths in the oracle's graphs", hops)
    _refuse_above(MOST_INTERSECTIONS, crossings, "possible intersection variables in the oracle's graphs", hops)


def _path_counts(schema: Schema, hops: int) -> Counter[tuple[str, str]]:
    # Counting stops at a length that is past the limit anyway, so that any threshold is judged at once.
    counts, longest = _count(schema.paths, tuple(schema.items), min(hops, 4 * MOST_HOPS + 1))
    if longest > 4 * MOST_HOPS:
        raise InputError(
            f"hops: the threshold gives more than {counts.total():,} relational paths, of over {longest - 1} "
            f"hops; lower hops (--hops) to {MOST_HOPS} or less"
        )
    return counts


@lru_cache(maxsize=256)
def _count(space: PathSpace, items: tuple[str, ...], hops: int) -> tuple[Counter[tuple[str, str]], int]:
    counts: dict[tuple[str, str], int] = defaultdict(int)
    longest = 0
    for start in items:
        for length, ends in enumerate(islice(space.count_by_length(start), hops + 1)):
            longest = max(longest, length)
            for end, count in ends.items():
                counts[start, end] += count
    return Counter(counts), longest


def _refuse_above(limit: int, count: int, what: str, hops: int) -> None:
    if count > limit:
        remedy = "lower hops (--hops), or use" if hops else "use"
        raise InputError(
            f"hops: at hops = {hops} the schema has {count:,} {what}, and the limit is {limit:,}; "
            f"{remedy} fewer attributes or relationships"
        )

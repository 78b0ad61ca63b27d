"""Finding the columns of zeros and ones that together spell one category."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations

import networkx as nx
import numpy as np

from relfci_asp.sources.columns.attributes import as_flags
from relfci_asp.sources.columns.table import Names, Table

_LEAST_CLASHES = 8  # that chance would give, so that their absence is by design
_MOST_UNNAMED = 60


def indicator_sets(table: Table, columns: Collection[str]) -> dict[str, Names]:
    """By a name for the category. No row has two of a set; without a common start to their names, each has one."""
    flags = {column: found for column in columns if (found := as_flags(table[column])) is not None}
    is_on = {column: found == 1 for column, found in flags.items()}
    sets: dict[str, Names] = {}
    for start, named in _by_start(list(flags)):
        members = tuple(each for each in named if each in is_on)
        if members[1:] and _are_exclusive([is_on[each] for each in members]):
            sets[start] = members
            is_on = {column: found for column, found in is_on.items() if column not in members}
    pairs = combinations(is_on, 2) if len(is_on) <= _MOST_UNNAMED else ()
    exclusive = nx.Graph(pair for pair in pairs if not (is_on[pair[0]] & is_on[pair[1]]).any())
    for members in sorted(tuple(sorted(each)) for each in nx.find_cliques(exclusive)):
        if members[2:] and not any(set(members) & set(each) for each in sets.values()):
            covered = sum(is_on[each] for each in members) + np.isnan(flags[members[0]])
            if covered.all() and _are_exclusive([is_on[each] for each in members]):
                sets["_or_".join(members) if len(members) <= 4 else f"{members[0]}_to_{members[-1]}"] = members
    return sets


def _by_start(columns: list[str]) -> Iterator[tuple[str, list[str]]]:
    """The columns that begin with the same words, the fewest words first."""
    found = defaultdict(list)
    for column in columns:
        for match in re.finditer(r"(?<=\w\w)[\W_]+(?=.)|(?<=[a-z]{2})(?=[A-Z\d])", column):
            found[column[: match.start()]].append(column)
    return iter(sorted(found.items(), key=lambda each: (-len(each[1]), -len(each[0]), each[0])))


def _are_exclusive(is_on: list[np.ndarray]) -> bool:
    shares = np.array([each.mean() for each in is_on])
    clashes = len(is_on[0]) * (shares.sum() ** 2 - shares @ shares) / 2
    return bool(clashes >= _LEAST_CLASHES and np.sum(is_on, axis=0).max() == 1)

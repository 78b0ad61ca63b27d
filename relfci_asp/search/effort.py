"""How far the search for separating sets goes."""

import sys
from typing import NamedTuple

_UNBOUNDED = sys.maxsize


class Effort(NamedTuple):
    variables: int  # sets of up to this many neighbours
    neighbour_classes: int  # the neighbours in up to this many attribute classes
    whole_classes: int  # all variables of up to this many classes,
    reach: int  # ... with paths of up to this many hops
    possible_d_sep: int  # sets of up to this many variables, in a table that has no relationships
    own_class: bool  # whether a set may hold a tested variable's attribute on further rows
    queries: int = 60_000  # a step is skipped for a variable that would need more


def choose_effort(depth: int | None, hops: int, exact_test: bool) -> Effort:
    """`depth` bounds the size of every conditioning set. Without it, an oracle is asked more than data can bear.

    On data, the mean of x over the other rows of a large group stands in so well for all the group's causes of x
    that it would seem to separate x from them. So such echoes of either variable are kept out of the sets.
    """
    if depth is not None:
        return Effort(depth, 0, 0, 2 * hops, depth, exact_test)
    if exact_test:
        return Effort(0, _UNBOUNDED, 3, 4 * hops, _UNBOUNDED, True)
    return Effort(0, 4, 0, 2 * hops, 3, False)

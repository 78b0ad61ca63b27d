"""How far the search for separating sets goes, and what a set may hold."""

import sys
from collections.abc import Collection
from typing import NamedTuple

from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute, Variable

_UNBOUNDED = sys.maxsize
_QUERIES_A_STEP = 300_000


class Effort(NamedTuple):
    variables: int  # sets of up to this many neighbours
    neighbour_classes: int  # the neighbours in up to this many attribute classes
    whole_classes: int  # all variables of up to this many classes,
    reach: int  # ... with paths of up to this many hops
    possible_d_sep: int  # sets of up to this many variables, in a table that has no relationships
    own_class: bool  # whether a set may hold a tested variable's attribute on further rows
    never_causes: Collection[tuple[Attribute, Attribute]] = ()
    largest_set: int = _UNBOUNDED
    queries: int = 60_000  # for one variable in one step
    all_queries: int = _UNBOUNDED  # for all variables in one step
    timed: Schema | None = None  # on data, the schema if it has time

    def echoes(self, one: Variable, other: Variable) -> bool:
        """An earlier row's value is no echo."""
        return one.echoes(other) and not (self.timed and self.timed.lag(one.path) != self.timed.lag(other.path))

    def allows(self, x: Variable, y: Variable, given: tuple[Variable, ...]) -> bool:
        """What comes later, or is known to cause neither variable in its step, is never needed to separate them."""
        timed = self.timed
        return not any(
            (
                not (timed and timed.lag(each.path))
                and all((each.attribute, end.attribute) in self.never_causes for end in (x, y))
            )
            or (timed and timed.looks_ahead(each.path))
            or (not self.own_class and (self.echoes(each, x) or self.echoes(each, y)))
            for each in given
        )


def effort_for_oracle(depth: int | None, hops: int) -> Effort:
    """`depth` bounds the size of every conditioning set."""
    if depth is not None:
        return Effort(depth, 0, 0, 2 * hops, depth, True)
    return Effort(0, _UNBOUNDED, 3, 4 * hops, _UNBOUNDED, True)


def effort_for_data(depth: int | None, schema: Schema, never_causes: Collection[tuple[Attribute, Attribute]]) -> Effort:
    """Data cannot bear the sets that an oracle is asked about.

    The mean of x over the other rows of a large group stands in so well for all the group's causes of x that it
    would seem to separate x from them. So such echoes of either variable are kept out of the sets.
    """
    timed = schema if schema.time else None
    usual = Effort(0, 4, 0, 2 * schema.hops, 3, False, never_causes, all_queries=_QUERIES_A_STEP, timed=timed)
    if depth is None:
        return usual
    return usual._replace(variables=depth, neighbour_classes=0, possible_d_sep=depth, largest_set=depth)

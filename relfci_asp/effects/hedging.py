"""Intervals that allow for what the search may have missed.

An edge too faint to be found can still be large. Where the data hint at one, the estimate stays, and its interval
grows to cover the estimate that allows for it.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from relfci_asp.effects.estimating import Estimate, Plan
from relfci_asp.errors import InputError
from relfci_asp.relational.variables import Variable
from relfci_asp.results.effects import Contrast, Interval

# As shares of a 95% margin: the levels of 20%, 10% and 1%.
_HINT_OF_CONFOUNDING, _HINT_OF_SPILLOVER, _CLEAR = 0.65, 0.84, 1.32


class Hedged(NamedTuple):
    contrasts: tuple[Contrast, ...]
    caveat: str = ""
    is_refuted: bool = False


def against_spillover(found: Estimate, further: Sequence[Variable], refit: Callable[[Plan], Estimate]) -> Hedged:
    """`further` holds the cause in the other rows that have no edge to the outcome. Randomised, it needs none."""
    plain = found.contrasts()
    try:
        fuller = refit(found.plan._replace(others=further)).contrasts() if further else ()
    except InputError:
        fuller = ()
    size = max((_size(each.spillover) for each in fuller if each.spillover), default=0)
    if size <= _HINT_OF_SPILLOVER:
        return Hedged(plain)
    if size > _CLEAR:
        return Hedged(fuller)
    return Hedged(
        _covering(plain, fuller), "The interval is widened, since the data hint at a spill-over from other rows."
    )


def against_confounding(found: Estimate, instruments: Sequence[Variable], refit: Callable[[Plan], Estimate]) -> Hedged:
    """What makes an edge visible is an instrument. If nothing is hidden, it gives the same effect (Hausman's test)."""
    plain = found.contrasts()
    try:
        other = refit(found.plan._replace(instruments=instruments)) if instruments else None
    except InputError:
        other = None
    if other is None or (size := max(map(_size, other.gaps()))) <= _HINT_OF_CONFOUNDING:
        return Hedged(plain)
    if size > _CLEAR and len(plain) == 1:
        return Hedged(
            plain, f"The marks identify it, but {instruments[0]} as an instrument gives another effect.", True
        )
    return Hedged(
        _covering(plain, other.contrasts()), "The interval is widened, since the data hint at a hidden cause."
    )


def _size(interval: Interval) -> float:
    return abs(interval.estimate) / max(interval.high - interval.estimate, 1e-300)


def _covering(plain: Sequence[Contrast], others: Sequence[Contrast]) -> tuple[Contrast, ...]:
    return tuple(
        one._replace(
            total=one.total._replace(
                low=min(one.total.low, other.total.low), high=max(one.total.high, other.total.high)
            )
        )
        for one, other in zip(plain, others)
    )

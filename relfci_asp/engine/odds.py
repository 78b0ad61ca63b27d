"""Clingo counts in whole numbers, so the rules hold chances as log odds in tenths."""

from math import ceil, exp, log

CERTAIN = 1000  # confidence.lp gives this to a mark that rests on no finding


def to_odds(chance: float) -> int:
    return round(10 * log(chance / (1 - chance)))


def to_chance(odds: int) -> float:
    return 1.0 if odds >= CERTAIN else round(1 / (1 + exp(-max(odds, -CERTAIN) / 10)), 3)


def least_odds(chance: float) -> int:
    """The least odds that `to_chance` takes to `chance` or more."""
    if chance <= 0 or chance > 0.99:
        return -CERTAIN if chance <= 0 else CERTAIN
    odds = ceil(10 * log(chance / (1 - chance)))
    return odds - 1 if to_chance(odds - 1) >= chance else odds + (to_chance(odds) < chance)

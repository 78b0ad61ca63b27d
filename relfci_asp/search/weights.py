"""How much a finding counts. On data, a wrong finding nearly always rests on a separation that was luck."""

import math

from relfci_asp.independence.protocol import Answer

_CLEAR_P_VALUE = 0.05  # a separation is clear above this,
_NEGLIGIBLE_EFFECT = 0.01  # ... or with a partial correlation below this
_FIRM_P_VALUE = 0.01  # an edge is firm if no test of it came above this
_LEAST_FLIP = 1  # in standard errors
_LEAST_RATIO = 1.5  # of the dependent test's score to the independent one's
_LEAST_BLOCKED = 3.5  # a weaker dependence can vanish by chance, whatever is given


def clearly_independent(answer: Answer) -> bool:
    negligible = answer.strength is not None and abs(answer.strength) < _NEGLIGIBLE_EFFECT
    return answer.independent and (negligible or (answer.p_value or 0) > _CLEAR_P_VALUE)


def clearly_dependent(answer: Answer | None) -> bool:
    return answer is not None and (answer.p_value or 0) < _FIRM_P_VALUE


def weigh(blocks: bool, separated: Answer, toggled: Answer, checks: list[Answer]) -> int:
    """0 if the finding does not stand, 1 for an oracle's, and otherwise more the more clearly the test flips."""
    if not toggled.dependent or not all(check.dependent for check in checks):
        return 0
    if toggled.score is None or separated.score is None:
        return 1
    flip = toggled.score - separated.score
    if not clearly_independent(separated) or flip < _LEAST_FLIP or toggled.score < _LEAST_RATIO * separated.score:
        return 0
    if blocks and toggled.score < _LEAST_BLOCKED:
        return 0
    return max(1, round(10 * (math.log1p(flip) - min(separated.score, 2) ** 2 / 4)))

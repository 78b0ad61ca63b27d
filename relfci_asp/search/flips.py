"""Findings from a user's own test. It gives p-values and no rows, so nothing can be said of weak effects."""

from relfci_asp.search.evidence import Case, EvidenceOnData
from relfci_asp.search.finding import Finding

_CLEAR_P_VALUE = 0.25  # a separation below this counts in proportion


class FlipEvidence(EvidenceOnData):
    """A finding's log odds are 0.6 for each standard error by which the middle moves the test."""

    def _judge(self, cases: list[Case]) -> list[Finding | None]:
        found: list[Finding | None] = []
        separations = self._tester.ask([(case.x, case.y, case.given) for case in cases])
        for case, separated, toggled in zip(cases, separations, self._tester.ask([case.toggled for case in cases])):
            flip = (40 if toggled.score is None else toggled.score) - (separated.score or 0)
            weight = round(6 * flip * min((separated.p_value or 0) / _CLEAR_P_VALUE, 1))
            found.append(Finding(case.kind, *case, separated, toggled, weight) if toggled.dependent else None)
        return found

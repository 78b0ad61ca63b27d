"""For the proofs: what the second opinion said of a mark, and why a derived mark is not shown."""

from relfci_asp.engine.grading import Grades
from relfci_asp.independence.protocol import Opinion
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Pair
from relfci_asp.results.edges import ARROW

_WITHHELD = {
    "confidence": "its confidence is {confidence:.3g}, below min_confidence ({least:g})",
    "sorting": "the link may be sorted, and then only knowledge gives a tail",
    "tiers": "it would deny that an earlier tier causes a later one",
    "time": "it would deny that something changes with the time",
}


def remarks_on_ends(grades: Grades, opinion: Opinion | None, least: float, schema: Schema) -> dict[Pair, str]:
    remarks = {}
    for (end, mark), confidence in sorted(grades.confidence.items()):
        if reasons := grades.withheld.get((end, mark)):
            wordings = (_WITHHELD.get(each, f"a rule withholds it ({each})") for each in sorted(reasons))
            because = "; and ".join(wordings).format(confidence=confidence, least=least)
            remarks[end] = f"{'an arrowhead' if mark == ARROW else 'a tail'} was derived, but {because}."
        elif opinion and confidence < 1 and not schema.lag(end.left.path):
            earlier, later = (each.attribute for each in (end if mark == ARROW else end[::-1]))
            share = opinion.before[earlier, later]
            remarks[end] = f"Second opinion: {earlier} comes before {later} in {share:.0%} of the scored orders."
    return remarks

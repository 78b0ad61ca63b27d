"""The edges as a table: a DataFrame, or CSV."""

import csv
import io
from typing import TYPE_CHECKING, Any

from relfci_asp.formats.words import sentence
from relfci_asp.results.edges import Edge
from relfci_asp.results.findings import Findings, is_graded, tested_edges

if TYPE_CHECKING:
    import pandas as pd

_ATTRIBUTES = ("left_attribute", "right_attribute")
_NUMBERS = ("strength", "p_value", "stability", "left_stability", "right_stability")
_CONFIDENCES = ("left_confidence", "right_confidence")
_COLUMNS = ("left", "mark", "right", *_ATTRIBUTES, *_NUMBERS, "meaning")


def columns(findings: Findings) -> list[str]:
    later = [*_CONFIDENCES, "caveats"] * is_graded(findings) + ["lag"] * bool(findings.schema.time)
    return [*_COLUMNS, *later]


def record(findings: Findings, edge: Edge) -> dict[str, Any]:
    """One edge under the names of the columns, as plain text and numbers; what is not known is None."""
    texts = map(str, (edge.left, edge.mark, edge.right, edge.left.attribute, edge.right.attribute))
    numbers = (edge.strength, edge.p_value, *(edge.stability or (None, None, None)))
    doubts = (edge.left_confidence, edge.right_confidence, "; ".join(edge.caveats) or None)
    return dict(zip(columns(findings), (*texts, *numbers, sentence(findings, edge), *doubts, edge.lag)))


def to_frame(findings: Findings) -> "pd.DataFrame":
    """One row an edge."""
    import pandas as pd

    frame = pd.DataFrame([record(findings, edge) for edge in tested_edges(findings)], columns=columns(findings))
    return frame.astype({name: float for name in (*_NUMBERS, *_CONFIDENCES) if name in frame})


def to_csv(findings: Findings) -> str:
    """One row an edge. An attribute that a spreadsheet would run as a formula gets a leading apostrophe."""
    output = io.StringIO()
    writer = csv.DictWriter(output, columns(findings), lineterminator="\n")
    writer.writeheader()
    for edge in tested_edges(findings):
        row = record(findings, edge)
        writer.writerow(row | {key: f"'{row[key]}" for key in _ATTRIBUTES if row[key][0] in "=+-@"})
    return output.getvalue()

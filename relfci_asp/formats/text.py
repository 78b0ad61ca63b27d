"""The result as plain text."""

from relfci_asp.formats import words
from relfci_asp.formats.effect_words import effect_lines
from relfci_asp.results.findings import Findings


def to_text(findings: Findings) -> str:
    """The edges by mark, each with its meaning; then the conflicts."""
    lines, effects = [words.summary(findings)], {(each.cause, each.outcome): each for each in findings.effects}
    for mark, wording, edges in words.groups(findings):
        lines += ["", f"{wording.title} (A {mark} B: {wording.meaning})"]
        for edge in edges:
            evidence = words.evidence(edge)
            lines.append(f"  {edge}" + (f"    {evidence}" if evidence else ""))
            lines.append(f"      {words.sentence(findings, edge)}")
            if effect := effects.pop((str(edge.left.attribute), str(edge.right.attribute)), None):
                lines += [f"      {line}" for line in effect_lines(effect)]
    if notes := words.reading_notes(findings):
        lines += ["", *notes]
    if findings.conflicts:
        lines += ["", "Conflicts (the evidence contradicts itself here)"]
        lines += [f"  {conflict}" for conflict in findings.conflicts]
    return "".join(words.escape_unprintable(line) + "\n" for line in lines)

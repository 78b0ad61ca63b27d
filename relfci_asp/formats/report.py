"""The result as one HTML page that needs no other file and no network."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from relfci_asp.errors import InputError
from relfci_asp.formats import words
from relfci_asp.formats.dot import colour_of, findings_dot
from relfci_asp.formats.effect_words import effect_lines
from relfci_asp.formats.forest import forest
from relfci_asp.formats.pictures import to_svg
from relfci_asp.phrases import counted
from relfci_asp.results.explanation import explain
from relfci_asp.results.findings import Findings

_SETTINGS = {
    "source": "Source",
    "test": "Independence test",
    "hops": "Hop threshold",
    "longest_path": "Longest path examined, in hops",
    "lags": "Steps back in time",
    "depth": "Depth of the search",
    "alpha": "Significance level (alpha)",
    "min_effect": "Least effect size",
    "min_confidence": "Least confidence of a mark",
    "no_latents": "Assume that nothing is hidden",
    "selection_bias": "Allow for selection bias",
    "rules": "Rules",
    "without": "Rules switched off",
    "knowledge": "Background knowledge",
    "stability": "Resamples",
    "tests": "Tests asked",
}


def to_html(findings: Findings) -> str:
    source = findings.settings.get("source")
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return page.substitute(
        title=_text(f"Causal findings: {source}" if source else "Causal findings"),
        summary=words.summary(findings),
        picture=_picture(findings),
        findings="\n".join(_finding_lines(findings)),
        effects=forest(findings.effects),
        conflicts=_bullets(findings.conflicts, "None: the evidence did not contradict itself."),
        notes=_bullets(findings.notes, "Nothing was inferred or left out."),
        assumptions=_bullets(_assumptions(findings.settings)),
        settings="\n".join(_setting_rows(findings.settings)),
    )


def _text(value: object) -> str:
    return escape(words.escape_unprintable(str(value)))


def _bullets(entries: Iterable[object], otherwise: str = "") -> str:
    bullets = "".join(f"<li>{_text(entry)}</li>\n" for entry in entries)
    return f"<ul>\n{bullets}</ul>" if bullets else f"<p>{otherwise}</p>"


def _picture(findings: Findings) -> str:
    try:
        svg = to_svg(findings_dot(findings))
    except InputError as error:
        return f'<p class="aside">There is no picture, because {_text(error)}.</p>'
    hint = '<p class="aside">Click an edge to see how its marks were derived.</p>' if findings.edges else ""
    return f"{hint}<figure>{svg}</figure>"


def _finding_lines(findings: Findings) -> list[str]:
    numbers = {words.forward(edge).pair: number for number, edge in enumerate(findings.edges, start=1)}
    proved = replace(findings, reasons=cache(findings.reasons))
    effects = {(each.cause, each.outcome): effect_lines(each) for each in findings.effects}
    lines = []
    for mark, wording, edges in words.groups(findings):
        lines.append(f"<h3>{_text(wording.title)}</h3>")
        lines.append(f'<p class="aside"><code>A {_text(mark)} B</code>: {_text(wording.meaning)}.</p>')
        for edge in edges:
            derivation = "\n".join(map(_text, explain(proved, edge).rstrip("\n").split("\n")))
            effect = effects.pop((str(edge.left.attribute), str(edge.right.attribute)), [])
            lines.append(
                f'<details id="finding-{numbers[edge.pair]}" style="--mark: {colour_of(mark)}">'
                f"<summary>{_text(words.sentence(findings, edge))} "
                f"<small><code>{_text(edge)}</code> {_text(words.evidence(edge))}</small>"
                + "".join(f"<small>{_text(line)}</small>" for line in effect)
                + "</summary>"
                f"<pre>{derivation}</pre></details>"
            )
    lines += [f'<p class="aside">{_text(note)}</p>' for note in words.reading_notes(findings)]
    return lines or ["<p>No two attributes were found to be related.</p>"]


def _assumptions(settings: Mapping[str, Any]) -> list[str]:
    found = [
        "No attribute causes itself, directly or through others, in its own row or in another: "
        "there is no feedback and no contagion"
        + (", except from one step of time to a later one." if settings.get("lags") else "."),
        "The links between rows are given; no attribute causes them, unless an edge says that it may reflect sorting.",
        "Causes do not cancel out exactly: what is causally connected is statistically dependent.",
        "Every common cause of two attributes is in the data."
        if settings.get("no_latents")
        else "Common causes may be hidden, but no hidden attribute causes another hidden one.",
        "Which rows are in the data may depend on their attributes."
        if settings.get("selection_bias")
        else "Which rows are in the data does not depend on their attributes.",
    ]
    if "hops" in settings:
        found.append(f"A direct cause lies at most {counted(settings['hops'], 'hop')} from its effect.")
    if settings.get("test") == "linear":
        found.append("Dependence shows as a linear relation between averages over related rows.")
    if settings.get("test") not in (None, "oracle"):
        found.append("The tests answered rightly. On a finite sample some do not, so a mark can be wrong.")
    if settings.get("knowledge"):
        found.append("The background knowledge listed under Settings is true.")
    if settings.get("rules", "shipped") != "shipped":
        found.append("The rules, which are not the shipped ones, are sound.")
    return found


def _setting_rows(settings: Mapping[str, Any]) -> list[str]:
    rows = []
    for key, value in settings.items():
        if isinstance(value, bool):
            shown = "yes" if value else "no"
        elif isinstance(value, list | tuple):
            shown = "<br>".join(map(_text, value)) or "none"
        elif value is None:
            shown = "no limit" if key == "depth" else "none"
        else:
            shown = _text(value)
        rows.append(f"<tr><th>{_text(_SETTINGS.get(key, key))}</th><td>{shown}</td></tr>")
    return rows

"""Results, PAAGGs and models as DOT graphs, each with its legend."""

import html
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from relfci_asp.formats import dot_language as dot
from relfci_asp.formats import words
from relfci_asp.formats.dot_schema import box_style, item_levels, schema_statements
from relfci_asp.relational.model import Model
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute, Path, Variable
from relfci_asp.results.edges import ARROW, CIRCLE, TAIL, Edge, mark_of
from relfci_asp.results.findings import Findings
from relfci_asp.results.paagg import paagg

_COLOURS = {"-->": "#0072b2", "o->": "#008060", "<->": "#c44f00", "o-o": "#555555"}
_ENDS = {ARROW: "normal", TAIL: "none", CIRCLE: "odot"}
_DEFAULTS = (
    "graph [fontname=Helvetica, fontsize=11, pad=0.2, compound=true, newrank=true, nodesep=0.3, ranksep=0.4]",
    "node [fontname=Helvetica, fontsize=13, style=filled, fillcolor=white, height=0.4]",
    "edge [fontname=Helvetica, fontsize=10, dir=both, penwidth=1.4]",
)


def colour_of(mark: str) -> str:
    return _COLOURS.get(mark, "#8e44ad")


def findings_dot(findings: Findings) -> str:
    """The schema with the result's edges. Edge number n of the result has the id `edge-n`."""
    edges = [words.forward(edge) for edge in findings.edges]
    styles = [{"id": f"edge-{number}"} for number in range(1, len(edges) + 1)]
    remarks = _path_remark(findings.schema, edges)
    if any(edge.strength is not None for edge in edges):
        remarks.append("A thicker edge is a stronger partial correlation.")
    statements = _on_schema(findings.schema, {}, edges, styles)
    return _graph(statements, _meanings(findings.settings, edges), remarks)


def model_dot(model: Model) -> str:
    """The schema with the model's dependencies; latent attributes and their edges are dashed."""
    edges = [Edge(cause, "-->", effect) for cause, effect in sorted(model.dependencies)]
    styles = [
        {"style": "dashed"} if model.latent & {side.attribute for side in edge.pair} else {} for edge in edges
    ]
    unobserved = {attribute: {"style": "filled,dashed"} for attribute in model.latent}
    unobserved |= {attribute: {"peripheries": "2"} for attribute in model.selection}
    remarks = _path_remark(model.schema, edges)
    if model.latent:
        remarks.append("Dashed: latent (not observed).")
    if model.selection:
        remarks.append("Double outline: decides which rows are selected.")
    return _graph(
        _on_schema(model.schema, unobserved, edges, styles), {"-->": "A directly causes B"}, remarks
    )


def paagg_dot(findings: Findings, perspective: str) -> str:
    """One perspective's PAAGG, with a box for each path."""
    graph = paagg(findings, perspective)
    by_path: dict[Path, list[Variable]] = {}
    for variable in sorted(graph):
        by_path.setdefault(variable.path, []).append(variable)
    statements = []
    for path, variables in by_path.items():
        nodes = [
            dot.node(each, label=words.readable(each.attribute.name), **_room_for(graph.degree[each]))
            for each in variables
        ]
        style = box_style(findings.schema, path.items[-1])
        statements += dot.cluster(str(path), nodes, label=dot.wrapped(str(path)), fontsize=12, **style)
    edges = []
    for one, other in sorted(map(sorted, graph.edges)):
        marks = graph[one][other]["marks"]
        if not words.points_forward(mark_of(marks[one], marks[other])):
            one, other = other, one
        edges.append(Edge(one, mark_of(marks[one], marks[other]), other))
        statements.append(_marked_edge(one, other, edges[-1]))
    item = words.readable(graph.graph["perspective"])
    remark = f"Each box holds the rows that its path reaches from one {item} row."
    return _graph(statements, _meanings(findings.settings, edges), [remark])


def _on_schema(
    schema: Schema,
    attribute_styles: Mapping[Attribute, Mapping[str, object]],
    edges: Sequence[Edge],
    edge_styles: Sequence[Mapping[str, object]],
) -> list[str]:
    levels = item_levels(schema, edges)
    ends = Counter(side.attribute for edge in edges for side in edge.pair)
    roomy = {each: {**_room_for(ends[each]), **attribute_styles.get(each, {})} for each in schema.attributes}
    statements = schema_statements(schema, levels, roomy)
    for edge, given in zip(edges, edge_styles):
        left, right = edge.left.attribute, edge.right.attribute
        style = dict(given)
        if (levels[left.item], left.item) > (levels[right.item], right.item):
            style["constraint"] = "false"  # it runs upwards, and must not undo the stacking
        if not _is_evident(schema, edge.left.path):
            style["label"] = dot.wrapped(str(edge.left.path) if left == right else edge.left)
        statements.append(_marked_edge(str(left), str(right), edge, **style))
    return statements


def _room_for(ends: int) -> dict[str, object]:
    """A node's least size in inches, if many edges end at it."""
    return {"width": f"{0.15 * ends:.2f}", "height": f"{0.08 * ends:.2f}"} if ends > 5 else {}


def _is_evident(schema: Schema, path: Path) -> bool:
    """Whether the path is the only shortest one between its two items."""
    rivals = schema.paths.starting_at(path.items[0], path.hops)
    return sum(rival.items[-1] == path.items[-1] for rival in rivals) == 1


def _path_remark(schema: Schema, edges: Iterable[Edge]) -> list[str]:
    if all(_is_evident(schema, edge.left.path) for edge in edges):
        return []
    return ["An edge without a label takes the shortest path between its items."]


def _marked_edge(tail: str, head: str, edge: Edge, **style: object) -> str:
    return dot.edge(
        tail,
        head,
        arrowtail=_ENDS[edge.left_end],
        arrowhead=_ENDS[edge.right_end],
        color=colour_of(edge.mark),
        fontcolor=colour_of(edge.mark),
        penwidth=None if edge.strength is None else f"{1 + 1.6 * abs(edge.strength):.1f}",
        **style,
    )


def _meanings(settings: Mapping[str, Any], edges: Iterable[Edge]) -> dict[str, str]:
    used = {edge.mark for edge in edges}
    return {mark: wording.meaning for mark, wording in words.wordings(settings).items() if mark in used}


def _graph(statements: list[str], meanings: Mapping[str, str], remarks: list[str]) -> str:
    rows = [
        f'<tr><td align="left"><font face="Courier" color="{colour_of(mark)}"><b>A {html.escape(mark)} B</b>'
        f'</font></td><td align="left">{html.escape(meaning, quote=False)}</td></tr>'
        for mark, meaning in meanings.items()
    ]
    for remark in remarks if meanings else ["No edges.", *remarks]:
        text = html.escape(remark, quote=False).replace("\\", "\\\\")
        rows.append(f'<tr><td colspan="2" align="left">{text}</td></tr>')
    legend = f'label=<<table border="0" cellpadding="2">{"".join(rows)}</table>>'
    return "digraph {\n" + "".join(f"  {line}\n" for line in [*_DEFAULTS, *statements, legend]) + "}\n"

"""Results, PAAGGs and models as DOT graphs, each with its legend."""

import html
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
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
    """The schema with the result's edges. A line for the result's edges 2 and 5 has the id `edge-2-5`."""
    edges = [words.forward(edge) for edge in findings.edges]
    remarks = _path_remark(findings.schema, edges)
    if findings.settings.get("test") != "oracle" and any(map(words.is_likeness, edges)):
        remarks.append("A loop may also be contagion, which the method assumes away.")
    if any(edge.strength is not None for edge in edges):
        remarks.append("A thicker edge is a stronger partial correlation.")
    if _confidences(edges):
        remarks.append(
            "A figure is the confidence of a mark from data, a tail's first. Real data bear it out less often."
        )
    if any(edge.caveats for edge in edges):
        remarks.append("A dashed edge has a caveat, which the text gives.")
    statements = _on_schema(findings.schema, edges)
    return _graph(statements, _meanings(findings.settings, edges), remarks)


def model_dot(model: Model) -> str:
    """The schema with the model's dependencies; latent attributes and their edges are dashed."""
    edges = [
        Edge(cause, "-->", effect, lag=model.schema.lag(cause.path)) for cause, effect in sorted(model.dependencies)
    ]
    statements = _on_schema(model.schema, edges, model.latent, model.selection)
    remarks = _path_remark(model.schema, edges)
    if model.latent:
        remarks.append("Dashed: latent (not observed).")
    if model.selection:
        remarks.append("Double outline: decides which rows are selected.")
    return _graph(statements, {"-->": "A directly causes B"} if edges else {}, remarks)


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
    edges: Sequence[Edge],
    latent: Collection[Attribute] = (),
    selection: Collection[Attribute] = (),
) -> list[str]:
    levels, bundles = item_levels(schema.timeless, edges), _bundles(edges)
    strongest = [max(bundle.values(), key=lambda edge: abs(edge.strength or 0)) for bundle in bundles]
    ends = Counter(side.attribute for edge in strongest for side in edge.pair)
    styles = {
        each: _room_for(ends[each])
        | {
            "style": "filled,dashed" if each in latent else None,
            "peripheries": 2 if each in selection else None,
        }
        for each in schema.attributes
    }
    statements = schema_statements(schema.timeless, levels, styles)
    for bundle, edge in zip(bundles, strongest):
        left, right = edge.left.attribute, edge.right.attribute
        style: dict[str, object] = {"id": "-".join(["edge", *map(str, bundle)]), "weight": 4}
        if left in latent or right in latent or any(each.caveats for each in bundle.values()):
            style["style"] = "dashed"
        if (levels[left.item], left.item) > (levels[right.item], right.item):
            style["constraint"] = "false"  # it runs upwards, and must not undo the stacking
        label = _confidences(bundle.values())
        if len(bundle) > 1 or not _is_evident(schema, edge.left.path):
            texts = sorted(_path_label(schema, each) for each in bundle.values())
            label += [line for text in texts for line in dot.wrapped(text)]
        style["label"] = label or None
        statements.append(_marked_edge(str(left), str(right), edge, **style))
    return statements


def _path_label(schema: Schema, edge: Edge) -> str:
    if edge.lag and schema.is_to_one(edge.left.path):
        return words.steps_earlier(schema, edge)
    return str(edge.left.path if edge.left.attribute == edge.right.attribute else edge.left)


def _confidences(edges: Iterable[Edge]) -> list[str]:
    """For each mark that is not certain, the least confidence among the edges of one line."""
    least = map(min, zip(*((edge.left_confidence or 1, edge.right_confidence or 1) for edge in edges)))
    figures = [f"{confidence:.0%}" for confidence in least if confidence < 1]
    return [" / ".join(figures)] if figures else []


def _bundles(edges: Sequence[Edge]) -> list[dict[int, Edge]]:
    """The edges by number from 1, with those together that differ only in their path, and not in time."""
    bundles: dict[object, dict[int, Edge]] = {}
    for number, edge in enumerate(edges, start=1):
        ends = frozenset([(edge.left.attribute, edge.left_end), (edge.right.attribute, edge.right_end)])
        bundles.setdefault((ends, edge.lag), {})[number] = edge
    return list(bundles.values())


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
    return ["A label lists an edge's paths; with none, it takes the shortest path."]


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

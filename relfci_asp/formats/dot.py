"""Results, PAAGGs and models in Graphviz's DOT language."""

import html
import textwrap
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from relfci_asp.formats import words
from relfci_asp.relational.model import Model
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute, Path, Variable
from relfci_asp.results.edges import ARROW, CIRCLE, TAIL, Edge, mark_of
from relfci_asp.results.findings import Findings
from relfci_asp.results.paagg import paagg

# Blue, green and vermilion from Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {"-->": "#0072b2", "o->": "#008060", "<->": "#c44f00", "o-o": "#555555"}
OTHER_COLOUR = "#8e44ad"
RELATIONSHIP = "relationship"  # the class of a cluster that stands for a diamond
SCHEMA_LINE = "participation"  # the class of a line between an entity and a relationship
_ENDS = {ARROW: "normal", TAIL: "none", CIRCLE: "odot"}
_BORDER, _ENTITY_FILL, _RELATIONSHIP_FILL, _LINE = "#8a94a0", "#f1f4f8", "#fdf6e3", "#c9ced6"
_FONT = "Helvetica"


def findings_dot(findings: Findings) -> str:
    """The schema with the result's edges. Edge number n of the result has the id `edge-n`."""
    lines = _schema_lines(findings.schema)
    for number, edge in enumerate(findings.edges, start=1):
        lines.append(_attribute_edge(findings.schema, words.forward(edge), id=f"edge-{number}"))
    remarks = _path_remark(findings.schema, findings.edges)
    if any(edge.strength is not None for edge in findings.edges):
        remarks.append("A thicker edge is a stronger partial correlation.")
    return _graph(lines, _meanings(findings.settings, findings.edges), remarks)


def model_dot(model: Model) -> str:
    """The schema with the model's dependencies; latent attributes and their edges are dashed."""
    lines = _schema_lines(model.schema, model.latent, model.selection)
    edges = [Edge(cause, "-->", effect) for cause, effect in sorted(model.dependencies)]
    for edge in edges:
        hidden = {edge.left.attribute, edge.right.attribute} & model.latent
        lines.append(_attribute_edge(model.schema, edge, style="dashed" if hidden else None))
    remarks = _path_remark(model.schema, edges)
    if model.latent:
        remarks.append("Dashed: latent (not observed).")
    if model.selection:
        remarks.append("Double outline: decides which rows are selected.")
    return _graph(lines, {"-->": "A directly causes B"}, remarks)


def paagg_dot(findings: Findings, perspective: str) -> str:
    """One perspective's PAAGG, with a box for each path."""
    graph = paagg(findings, perspective)
    by_path: dict[Path, list[Variable]] = {}
    for variable in sorted(graph):
        by_path.setdefault(variable.path, []).append(variable)
    lines = []
    for path, variables in by_path.items():
        nodes = [_node(each, label=words.readable(each.attribute.name)) for each in variables]
        fill = _ENTITY_FILL if path.items[-1] in findings.schema.entities else _RELATIONSHIP_FILL
        lines += _cluster(str(path), nodes, label=_wrapped(str(path)), fillcolor=fill, fontsize=12)
    edges = []
    for one, other in sorted(map(sorted, graph.edges)):
        marks = graph[one][other]["marks"]
        if not words.points_forward(mark_of(marks[one], marks[other])):
            one, other = other, one
        edges.append(Edge(one, mark_of(marks[one], marks[other]), other))
        lines.append(_marked_edge(one, other, edges[-1]))
    item = words.readable(graph.graph["perspective"])
    remark = f"Each box holds the rows that its path reaches from one {item} row."
    return _graph(lines, _meanings(findings.settings, edges), [remark])


def _schema_lines(
    schema: Schema, latent: Collection[Attribute] = (), selection: Collection[Attribute] = ()
) -> list[str]:
    lines = []
    for item, names in sorted(schema.items.items()):
        label = words.readable(item)
        nodes = [
            _node(
                str(attribute),
                label=words.readable(attribute.name),
                style="filled,dashed" if attribute in latent else None,
                peripheries=2 if attribute in selection else None,
            )
            for attribute in (Attribute(item, name) for name in sorted(names))
        ]
        if item in schema.entities:
            anchor = [_node(_anchor(item), shape="point", style="invis", width=0.01)]
            needed = bool(schema.relationships) or not nodes
            lines += _cluster(item, nodes + anchor * needed, label=label, fillcolor=_ENTITY_FILL)
            continue
        diamond = _node(
            _anchor(item),
            label=label,
            shape="diamond",
            color=_BORDER,
            fillcolor=_RELATIONSHIP_FILL,
            margin=0.02,
        )
        style = {"class": RELATIONSHIP, "style": "filled,rounded", "fillcolor": _RELATIONSHIP_FILL}
        lines += _cluster(item, [diamond, *nodes], label="", **style) if nodes else [diamond]
    return lines + _participation_lines(schema)


def _participation_lines(schema: Schema) -> list[str]:
    lines = []
    for name, relationship in sorted(schema.relationships.items()):
        for place, each in enumerate(sorted(relationship.participants, key=lambda p: (not p.many, p.role))):
            role = "" if each.role == each.entity else f"{words.readable(each.role)}: "
            ends = [_anchor(each.entity), _anchor(name)]
            style = {
                "class": SCHEMA_LINE,
                "label": f" {role}{'many' if each.many else 'one'} ",
                "lhead" if place else "ltail": f"cluster {each.entity}",
            }
            tail, head = reversed(ends) if place else ends
            lines.append(_edge(tail, head, dir="none", color=_LINE, penwidth=3, fontcolor="#6b7480", **style))
    return lines


def _anchor(item: str) -> str:
    """The node that stands for an item. No attribute is written with a leading bracket."""
    return str(Path((item,)))


def _is_evident(schema: Schema, path: Path) -> bool:
    """Whether the path is the only shortest one between its two items."""
    rivals = schema.paths.starting_at(path.items[0], path.hops)
    return sum(rival.items[-1] == path.items[-1] for rival in rivals) == 1


def _path_remark(schema: Schema, edges: Iterable[Edge]) -> list[str]:
    if all(_is_evident(schema, edge.left.path) for edge in edges):
        return []
    return ["An edge without a label takes the shortest path between its items."]


def _attribute_edge(schema: Schema, edge: Edge, **style: object) -> str:
    if not _is_evident(schema, edge.left.path):
        style["label"] = _wrapped(edge.left)
    return _marked_edge(str(edge.left.attribute), str(edge.right.attribute), edge, **style)


def _marked_edge(tail: str, head: str, edge: Edge, **style: object) -> str:
    colour = COLOURS.get(edge.mark, OTHER_COLOUR)
    return _edge(
        tail,
        head,
        arrowtail=_ENDS[edge.left_end],
        arrowhead=_ENDS[edge.right_end],
        color=colour,
        fontcolor=colour,
        penwidth=None if edge.strength is None else f"{1 + 1.6 * abs(edge.strength):.1f}",
        **style,
    )


def _meanings(settings: Mapping[str, Any], edges: Iterable[Edge]) -> dict[str, str]:
    used = {words.forward(edge).mark for edge in edges}
    return {mark: wording.meaning for mark, wording in words.wordings(settings).items() if mark in used}


def _graph(lines: list[str], meanings: Mapping[str, str], remarks: list[str]) -> str:
    rows = [
        f'<tr><td align="left"><font face="Courier" color="{COLOURS.get(mark, OTHER_COLOUR)}">'
        f'<b>A {html.escape(mark)} B</b></font></td><td align="left">{html.escape(meaning, False)}</td></tr>'
        for mark, meaning in meanings.items()
    ]
    if not meanings:
        remarks = ["No edges.", *remarks]
    for remark in remarks:
        text = html.escape(remark, False).replace("\\", "\\\\")
        rows.append(f'<tr><td colspan="2" align="left">{text}</td></tr>')
    legend = f'<table border="0" cellpadding="2"><tr><td colspan="2"> </td></tr>{"".join(rows)}</table>'
    defaults = [
        f"graph {_list(fontname=_FONT, fontsize=11, compound='true', nodesep=0.35, ranksep=0.4, pad=0.2)}",
        f"node {_list(fontname=_FONT, fontsize=13, style='filled', fillcolor='white', height=0.4)}",
        f"edge {_list(fontname=_FONT, fontsize=10, dir='both', penwidth=1.4)}",
    ]
    return "digraph {\n" + "".join(f"  {line}\n" for line in [*defaults, *lines, f"label=<{legend}>"]) + "}\n"


def _cluster(name: str, nodes: list[str], **style: object) -> list[str]:
    style = {"style": "filled", "color": _BORDER, "fontsize": 15, "labeljust": "l", "margin": 12, **style}
    body = [f"graph {_list(**style)}", *nodes]
    return [f"subgraph {_quoted(f'cluster {name}')} {{", *(f"  {line}" for line in body), "}"]


def _node(name: str, **style: object) -> str:
    return f"{_quoted(name)} {_list(**style)}"


def _edge(tail: str, head: str, **style: object) -> str:
    return f"{_quoted(tail)} -> {_quoted(head)} {_list(**style)}"


def _list(**style: object) -> str:
    return f"[{', '.join(f'{key}={_quoted(value)}' for key, value in style.items() if value is not None)}]"


def _wrapped(text: str) -> list[str]:
    lines = textwrap.wrap(words.escape_unprintable(text), 26, break_long_words=False, break_on_hyphens=False)
    return [f" {line} " for line in lines]


def _quoted(value: object) -> str:
    """A DOT string; a list gives its lines. Graphviz would read backslashes and `&` as escapes."""
    lines = (words.escape_unprintable(str(line)) for line in (value if isinstance(value, list) else [value]))
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'

"""DOT drawn as SVG or PNG by the Graphviz that pygraphviz ships.

DOT has no diamond that can hold nodes. So a relationship with attributes is laid out as a box with a wide
margin, and the diamond that fits that box is then painted in its place.
"""

import math
import re
from types import ModuleType
from typing import Any

from relfci_asp.errors import InputError, optional_module
from relfci_asp.formats.dot import RELATIONSHIP, SCHEMA_LINE

MOST_EDGES = 500
_PNG_DOTS_PER_INCH = 144
_PNG_INCHES = 40


def graphviz() -> ModuleType:
    return optional_module("pygraphviz", "pictures", "drawing a picture")


def to_svg(dot: str) -> str:
    """An `<svg>` element, which is also a whole file."""
    svg = _laid_out(dot).draw(format="svg").decode()
    # Graphviz titles every edge `a->b`, whatever its marks, and browsers show titles as tooltips.
    return re.sub(r"<title>.*?</title>\n?|<!--.*?-->\n?", "", svg[svg.index("<svg") :])


def to_png(dot: str) -> bytes:
    graph = _laid_out(dot)
    graph.graph_attr.update(dpi=_PNG_DOTS_PER_INCH, size=_PNG_INCHES)
    return bytes(graph.draw(format="png"))


def _laid_out(dot: str) -> Any:
    graph = graphviz().AGraph(string=dot)
    if graph.number_of_edges() > MOST_EDGES:
        raise InputError(
            f"the picture would have {graph.number_of_edges():,} lines, and at most {MOST_EDGES} are drawn; "
            "use the format dot, or fewer attributes or hops"
        )
    if _relationships(graph):
        trial = graphviz().AGraph(string=dot)
        for each in (trial, graph):
            _drop_small_diamonds(each)
        trial.layout("dot")
        for cluster, measured in zip(_relationships(graph), _relationships(trial)):
            _, _, half_width, half_height = _box(measured)
            cluster.graph_attr["margin"] = round(0.7 * math.sqrt(half_width * half_height))
    graph.layout("dot")
    _paint_diamonds(graph)
    return graph


def _relationships(graph: Any) -> list[Any]:
    return [cluster for cluster in graph.subgraphs() if cluster.graph_attr.get("class") == RELATIONSHIP]


def _drop_small_diamonds(graph: Any) -> None:
    for cluster in _relationships(graph):
        for node in cluster.nodes():
            if node.attr["shape"] == "diamond":
                node.attr.update(shape="plain", style="solid", fontsize=15)


def _box(cluster: Any) -> tuple[float, float, float, float]:
    """A cluster's centre, and half its width and height."""
    left, bottom, right, top = map(float, cluster.graph_attr["bb"].split(","))
    return (left + right) / 2, (bottom + top) / 2, (right - left) / 2, (top - bottom) / 2


def _paint_diamonds(graph: Any) -> None:
    """Paint the schema's lines and then the diamonds as the background, in Graphviz's xdot operations."""
    operations = []
    for edge in graph.edges():
        if edge.attr.get("class") == SCHEMA_LINE and edge.attr["pos"]:
            points = edge.attr["pos"].split()
            pen = f"S 15 -setlinewidth({edge.attr['penwidth']}) c 7 -{edge.attr['color']}"
            operations.append(f"{pen} B {len(points)} {' '.join(points).replace(',', ' ')}")
            edge.attr["color"] = "transparent"
    for cluster in _relationships(graph):
        x, y, across, up = _box(cluster)
        reach = max(_reach(node, x, y, across, up) for node in cluster.nodes())
        across, up = across * max(reach, 1), up * max(reach, 1)
        pen = (
            f"S 15 -setlinewidth(1) c 7 -{cluster.graph_attr['color']} C 7 -{cluster.graph_attr['fillcolor']}"
        )
        operations.append(f"{pen} P 4 {x - across} {y} {x} {y + up} {x + across} {y} {x} {y - up}")
        cluster.graph_attr["style"] = "invis"
    graph.graph_attr["_background"] = " ".join(operations)


def _reach(node: Any, x: float, y: float, across: float, up: float) -> float:
    """How far a node's ellipse reaches towards the diamond's sides: 1 is touching them."""
    node_x, node_y = map(float, node.attr["pos"].split(","))
    half_width, half_height = (36 * float(node.attr[side]) + 4 for side in ("width", "height"))
    return abs(node_x - x) / across + abs(node_y - y) / up + math.hypot(half_width / across, half_height / up)

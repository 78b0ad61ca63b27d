"""The reference cases, and short ways to write models and compare edges."""

import json
from functools import cache
from pathlib import Path

from relfci_asp.relational.model_file import model_from_document
from relfci_asp.relational.notation import parse_pair
from relfci_asp.results.edges import Edge

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
SOCIAL = ROOT / "examples" / "social.toml"


@cache
def reference(name):
    return [json.loads(line) for line in (REFERENCE / f"{name}.jsonl").read_text().splitlines()]


def named(name):
    return next(case for file in ("grid", "special", "one-entity") for case in reference(file) if case["name"] == name)


def one_table(arcs, latent="", selection=""):
    """`one_table("ab bc", latent="a")`: each word is a dependency between attributes named by one letter."""
    names = sorted(set(arcs) - {" "})
    return {
        "hops": 0,
        "entities": {"T": names},
        "dependencies": [f"[T].{cause} -> [T].{effect}" for cause, effect in arcs.split()],
        "latent": [f"T.{name}" for name in latent],
        "selection": [f"T.{name}" for name in selection],
    }


def turn(mark):
    return mark[::-1].translate(str.maketrans("<>", "><"))


def marks_by_pair(edges):
    """Each edge's mark in its standard reading."""
    return {edge.pair.standard(): edge.mark if edge.pair == edge.pair.standard() else turn(edge.mark) for edge in edges}


def listed_marks(case, key="truth"):
    schema = model_from_document(case["model"]).schema
    pairs = (parse_pair(schema, f"{each['left']} -> {each['right']}")[0] for each in case[key])
    return marks_by_pair(Edge(pair.left, each["mark"], pair.right) for pair, each in zip(pairs, case[key]))


def short(result):
    """The edges of a one-table result, as in `a o-> b`."""
    return {str(edge).replace("[T].", "") for edge in result.edges}

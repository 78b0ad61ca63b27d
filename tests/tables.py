"""Small tables with a known model, and short ways to read a result on them."""

import numpy as np
import pandas as pd


def joined(result):
    """The pairs of different columns that a tested edge joins within one row."""
    edges = (edge for edge in result.edges if edge.tested and edge.left.is_canonical)
    return {" ".join(sorted(each.attribute.name for each in edge.pair)) for edge in edges}


def ends(result):
    """Every reading of every edge between two attributes."""
    between = (edge for edge in result.edges if edge.left.attribute != edge.right.attribute)
    return [reading for edge in between for reading in (edge, edge.reversed())]


def linear(arcs, rows=4000, seed=0, hidden="", weight=0.7):
    """`linear("ac bc")`: each word is a cause and its effect, and causes come first in the alphabet."""
    random = np.random.default_rng(seed)
    columns = {name: random.normal(size=rows) for name in sorted(set(arcs) - {" "})}
    for cause, effect in sorted(arcs.split()):
        columns[effect] += weight * columns[cause]
    return pd.DataFrame({name: column for name, column in columns.items() if name not in hidden})


def schools(count=100, size=30):
    """Each pupil's school, and a way to make the two tables."""
    school = np.repeat(np.arange(count), size)

    def tables(pupils, of_schools=None):
        return {
            "Pupil": pd.DataFrame({"Pupil_id": np.arange(len(school)), "School_id": school, **pupils}),
            "School": pd.DataFrame({"School_id": np.arange(count), **(of_schools or {})}),
        }

    return school, tables

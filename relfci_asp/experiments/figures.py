"""The paper's figures, and one of the marks that it does not report."""

import io

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relfci_asp.engine.rules import FCI_RULES
from relfci_asp.experiments.trials import DEPENDENCIES, ENTITIES, RCD, RELFCI

_COLOURS = {RELFCI: "#0072b2", RCD: "#d55e00"}
_ADJACENCY = {"precision": "Adjacency precision", "recall": "Adjacency recall"}
_MARKS = {"marks_right": "Marks right", "marks_recovered": "True marks recovered"}


def draw_all(results: pd.DataFrame, rules: pd.DataFrame) -> dict[str, bytes]:
    """PNG files by name."""
    hidden, plain = results[results.latents > 0], results[results.latents == 0]
    by_count = {f", {count} latent{'s' * (count != 1)}": group for count, group in hidden.groupby("latents")}
    figures = {
        "overall": _curves("With 1 or 2 latents", {"": hidden}, _ADJACENCY),
        "by-latents": _curves("By number of latents", by_count, _ADJACENCY),
        "no-latents": _curves("Without latents", {"": plain}, _ADJACENCY),
        "marks": _curves("Marks", {", no latents": plain, ", with latents": hidden}, _MARKS),
        "rules": _bars(rules),
    }
    return {name: _png(figure) for name, figure in figures.items()}


def _curves(title: str, groups: dict[str, pd.DataFrame], measures: dict[str, str]) -> Figure:
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    figure.suptitle(f"{title}: mean over models, ±1 standard deviation")
    grid = figure.subplots(len(measures), len(ENTITIES), sharex=True, sharey="row")
    for row, (measure, label) in zip(grid, measures.items()):
        row[0].set_ylabel(label)
        for axes, entities in zip(row, ENTITIES):
            _panel(axes, {name: group[group.entities == entities] for name, group in groups.items()}, measure)
        row[0].set_ylim(top=1.01, bottom=min(0.9, row[0].get_ylim()[0]))
    for top, bottom, entities in zip(grid[0], grid[-1], ENTITIES):
        top.set_title(f"{entities} entities")
        bottom.set(xlabel="Dependencies", xticks=DEPENDENCIES)
    figure.legend(*grid[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _panel(axes: Axes, groups: dict[str, pd.DataFrame], measure: str) -> None:
    lines = [(method, name, style) for method in _COLOURS for name, style in zip(groups, ("o-", "s--"))]
    for position, (method, name, style) in enumerate(lines):
        values = groups[name][groups[name].method == method].groupby("dependencies")[measure]
        mean, spread = values.mean(), values.std().fillna(0)
        shift = 0.16 * (position - (len(lines) - 1) / 2)  # so that equal values do not hide each other
        errors = [spread, spread.clip(upper=1 - mean)]
        axes.errorbar(
            mean.index + shift, mean, errors, fmt=style, color=_COLOURS[method], label=method + name,
            markersize=4, capsize=2, elinewidth=0.8,
        )  # fmt: skip
    axes.grid(alpha=0.25)


def _bars(rules: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    colours = ["#009e73" if rule in FCI_RULES else _COLOURS[RELFCI] for rule in rules.rule]
    bars = axes.bar([rule.replace("$", r"\$") for rule in rules.rule], 100 * rules.share, color=colours)
    axes.bar_label(bars, fmt="%.1f%%")
    axes.set(ylabel="Share of marks (%)", title="RelFCI's marks by deciding rule (green: FCI's R4 to R10)")
    axes.margins(y=0.1)
    return figure


def _png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=100)
    return file.getvalue()

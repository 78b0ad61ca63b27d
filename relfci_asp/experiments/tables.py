"""The experiment's records as tidy tables."""

from collections import Counter
from typing import Any

import pandas as pd

from relfci_asp.engine.rules import FCI_RULES, ORIENTATION_RULES
from relfci_asp.verification.scoring import Score

CELL = ["entities", "dependencies", "latents"]


def results(records: list[dict[str, Any]]) -> pd.DataFrame:
    """One row for each model and method: its counts and its shares."""
    return pd.DataFrame(
        {key: value for key, value in record.items() if key not in ("rules", "counterexample")}
        | Score(*(record[name] for name in Score._fields)).summary()
        for record in records
    )


def by_cell(table: pd.DataFrame, keys: list[str] = CELL) -> pd.DataFrame:
    """Shares over all the edges and marks of a group of models."""
    rows = []
    for values, group in table.groupby([*keys, "method"]):
        counts = Score(*(int(group[name].sum()) for name in Score._fields))
        totals = {"wrong_marks": counts.wrong_marks, "models_with_conflicts": int((group.conflicts > 0).sum())}
        rows.append({**dict(zip([*keys, "method"], values)), "models": len(group), **counts.summary(), **totals})
    return pd.DataFrame(rows)


def by_rule(records: list[dict[str, Any]]) -> pd.DataFrame:
    """RelFCI's marks by the rule that decided them."""
    counts: Counter[str] = Counter()
    for record in records:
        counts.update(record.get("rules", {}))
    names = [name for name in ORIENTATION_RULES if name in counts] + sorted(counts.keys() - ORIENTATION_RULES)
    rows = [(name, counts[name], round(counts[name] / counts.total(), 5)) for name in names]
    return pd.DataFrame(rows, columns=["rule", "marks", "share"])


def summary_text(table: pd.DataFrame, rules: pd.DataFrame) -> str:
    share = rules.share[rules.rule.isin(FCI_RULES)].sum()
    return (
        f"{by_cell(table, ['latents']).to_string(index=False)}\n\n{rules.to_string(index=False)}\n\n"
        f"FCI's rules R4 to R10 decide {share:.1%} of RelFCI's marks.\n"
    )

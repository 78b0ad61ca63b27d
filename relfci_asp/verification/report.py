"""What a verification found."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from relfci_asp.engine.rules import ORIENTATION_RULES


@dataclass(frozen=True)
class Fault:
    rule: str
    account: str  # the wrong mark with its proof
    model: dict[str, Any]  # with the keys of a model file


@dataclass
class Verification:
    """The counts of a verification. It stops at the smallest model that gets a wrong mark."""

    models: int = 0
    runs: int = 0
    marks: int = 0
    wrong_marks: int = 0
    conflicts: int = 0
    fired: Counter[str] = field(
        default_factory=Counter
    )  # by rule, the marks and the causes among classes that it derived
    bounds: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _fault: Fault | None = None
    effects: int = 0  # that were called identified

    @property
    def sound(self) -> bool:
        return self._fault is None

    @property
    def rule(self) -> str | None:
        """The rule at fault."""
        return self._fault.rule if self._fault else None

    @property
    def counterexample(self) -> dict[str, Any] | None:
        """The smallest failing model, with the keys of a model file."""
        return self._fault.model if self._fault else None

    def __str__(self) -> str:
        counts = {
            "Models checked": self.models,
            "Runs": self.runs,
            "Marks checked": self.marks,
            "Wrong marks": self.wrong_marks,
            "Conflicts": self.conflicts,
            "Effects checked": self.effects,
        }
        lines = ["Every model with at most:", *(f"  {each}" for each in self.bounds), ""]
        lines += [f"{label + ':':<16}{count:>10,}" for label, count in counts.items()]
        names = [name for name in ORIENTATION_RULES if name in self.fired]
        names += sorted(self.fired.keys() - names)
        lines += ["", "Times that each rule fired:", *(f"  {name:<14}{self.fired[name]:>10,}" for name in names), ""]
        if self._fault is None:
            return "\n".join([*lines, "No wrong mark.", ""])
        wrong = "mark" if self.wrong_marks else "adjustment set"
        verdict = f"UNSOUND: the rule {self._fault.rule!r} gives a wrong {wrong}. The check stopped there."
        return "\n".join([*lines, verdict, "", self._fault.account, ""])


def add_counts(report: Verification, more: Verification) -> None:
    for name in ("models", "runs", "marks", "wrong_marks", "conflicts", "effects"):
        setattr(report, name, getattr(report, name) + getattr(more, name))
    report.fired.update(more.fired)
    report._fault = report._fault or more._fault

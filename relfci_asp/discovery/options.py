"""The choices that shape a discovery, whatever its source."""

from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

from relfci_asp.documents import as_count
from relfci_asp.engine.rules import FCI_RULES, GRADING_RULES, Rules, load_rules
from relfci_asp.errors import InputError, located
from relfci_asp.knowledge.knowledge import Knowledge
from relfci_asp.relational.variables import Attribute

DEFAULT_MIN_CONFIDENCE = 0.88
_FCI_ONLY = ("chains", *FCI_RULES)


@dataclass(frozen=True)
class Options:
    depth: int | None = None
    rules: Rules = field(default_factory=load_rules)
    knowledge: Knowledge = field(default_factory=Knowledge)
    no_latents: bool = False
    selection_bias: bool = False
    exact: bool = False
    min_confidence: float = DEFAULT_MIN_CONFIDENCE
    target: Attribute | None = None

    def __post_init__(self) -> None:
        if self.depth is not None:
            with located("depth"):
                object.__setattr__(self, "depth", as_count(self.depth))
        least = self.min_confidence
        if isinstance(least, bool) or not isinstance(least, Real) or not 0 <= least <= 1:
            raise InputError(f"min_confidence: expected a number from 0 to 1, found {least!r}")
        object.__setattr__(self, "min_confidence", float(least))
        if self.no_latents and self.selection_bias:
            raise InputError("no_latents and selection_bias exclude each other: selection is a hidden variable")
        if self.selection_bias and self.knowledge.orients:
            raise InputError(
                "knowledge: under selection bias an arrowhead also says that an attribute has no part in "
                "selection, which cause, not_cause, tiers and exogenous do not say; only no_edge can be used"
            )
        if self.exact and all(file.name != "exact" for file in self.rules.files):
            raise InputError("the exact mode needs exact.lp among the rules")

    @property
    def knows_time(self) -> bool:
        return any(file.name == "time" for file in self.rules.files)

    @cached_property
    def rules_for_oracle(self) -> Rules:
        return self._without_idle(*GRADING_RULES)

    @cached_property
    def rules_for_data(self) -> Rules:
        return self._without_idle().including("confidence")

    def _without_idle(self, *more: str) -> Rules:
        """A user's rules all count. Of the shipped ones, those that cannot fire are not loaded."""
        if self.rules.folder is not None:
            return self.rules
        idle = {
            *more,
            "effects",  # it is solved alone
            *(_FCI_ONLY if self.no_latents else ["sufficiency"]),
            *([] if self.selection_bias else ["r5", "r6", "r7"]),
            *([] if self.knowledge.orients else ["knowledge"]),
            *([] if self.knowledge.exogenous else ["exogenous"]),
            *([] if self.exact else ["exact"]),
        }
        return self.rules.without(idle & {file.name for file in self.rules.files})

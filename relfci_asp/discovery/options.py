"""The choices that shape a discovery, whatever its source."""

from dataclasses import dataclass, field
from functools import cached_property

from relfci_asp.documents import as_count
from relfci_asp.engine.rules import FCI_RULES, Rules, load_rules
from relfci_asp.errors import InputError, located
from relfci_asp.knowledge.knowledge import Knowledge

_FCI_ONLY = ("chains", *FCI_RULES)


@dataclass(frozen=True)
class Options:
    depth: int | None = None
    rules: Rules = field(default_factory=load_rules)
    knowledge: Knowledge = field(default_factory=Knowledge)
    no_latents: bool = False
    selection_bias: bool = False
    exact: bool = False

    def __post_init__(self) -> None:
        if self.depth is not None:
            with located("depth"):
                object.__setattr__(self, "depth", as_count(self.depth))
        if self.no_latents and self.selection_bias:
            raise InputError("no_latents and selection_bias exclude each other: selection is a hidden variable")
        if self.selection_bias and self.knowledge.orients:
            raise InputError(
                "knowledge: under selection bias an arrowhead also says that an attribute has no part in "
                "selection, which cause, not_cause and tiers do not say; only no_edge can be used"
            )
        if self.exact and all(file.name != "exact" for file in self.rules.files):
            raise InputError("the exact mode needs exact.lp among the rules")

    @cached_property
    def rules_in_use(self) -> Rules:
        """A user's rules all count. Of the shipped ones, those that cannot fire are not loaded."""
        if self.rules.folder is not None:
            return self.rules
        idle = {
            *(_FCI_ONLY if self.no_latents else ["sufficiency"]),
            *([] if self.selection_bias else ["r5", "r6", "r7"]),
            *([] if self.knowledge.orients else ["knowledge"]),
            *([] if self.exact else ["exact"]),
        }
        return self.rules.without(idle & {file.name for file in self.rules.files})

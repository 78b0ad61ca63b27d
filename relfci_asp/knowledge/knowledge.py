"""What the user knows of the attribute classes, and the ways in which it can contradict itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations
from typing import NamedTuple

from relfci_asp.documents import Document
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute, Path, Variable

SIGNS = {"cause": "->", "not_cause": "->", "no_edge": "-"}

Link = tuple[Attribute, Attribute]


class Exogenous(NamedTuple):
    """Nothing, seen or hidden, causes the attribute, but for what is the same `within` a group or a column's level."""

    attribute: Attribute
    within: Path | Variable | None = None  # from the attribute's row

    @property
    def group(self) -> str:
        """The entity or the attribute, or "" if there is none."""
        if isinstance(self.within, Variable):
            return str(self.within.attribute)
        return self.within.items[-1] if self.within else ""

    def __str__(self) -> str:
        return f"exogenous {self.attribute}" + (f" within {self.group}" if self.within else "")


@dataclass(frozen=True)
class Knowledge:
    """`cause` and `not_cause` speak of causing at all, perhaps indirectly. No tier causes an earlier one."""

    cause: tuple[Link, ...] = ()
    not_cause: tuple[Link, ...] = ()
    no_edge: tuple[Link, ...] = ()
    tiers: tuple[tuple[Attribute, ...], ...] = ()
    exogenous: tuple[Exogenous, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def orients(self) -> bool:
        return bool(self.cause or self.not_cause or any(self.tiers) or self.exogenous)

    @property
    def groups(self) -> list[Path]:
        """The paths to the groups within which something was randomised."""
        return [each.within for each in self.exogenous if isinstance(each.within, Path)]

    def never_causes(self, schema: Schema) -> set[Link]:
        """The pairs whose first attribute is known to be no direct cause of the second."""
        ranked = [(number, attribute) for number, tier in enumerate(self.tiers) for attribute in tier]
        links = {(one, other) for (late, one), (early, other) in permutations(ranked, 2) if late > early}
        for entry in self.exogenous:
            links |= {(each, entry.attribute) for each in schema.attributes if not _may_drive(schema, each, entry)}
        return links.union(self.not_cause, ((effect, cause) for cause, effect in self.cause))

    def joined(self, other: "Knowledge") -> "Knowledge | None":
        """With another's links and exogenous attributes; None if the two contradict each other."""
        both = replace(self, **{key: getattr(self, key) + getattr(other, key) for key in (*SIGNS, "exogenous")})
        return None if any(contradictions(both)) else both

    def to_document(self) -> Document:
        """The keys of a knowledge file, less the empty ones."""
        document = {key: [f"{one} {sign} {other}" for one, other in getattr(self, key)] for key, sign in SIGNS.items()}
        tiers = [list(map(str, tier)) for tier in self.tiers]
        exogenous = [
            {"attribute": str(each.attribute), "within": each.group} if each.within else str(each.attribute)
            for each in self.exogenous
        ]
        return {key: value for key, value in {**document, "tiers": tiers, "exogenous": exogenous}.items() if value}

    def entries(self) -> list[str]:
        links = [_entry(key, link) for key in SIGNS for link in getattr(self, key)]
        tiers = [f"tier {number}: {', '.join(map(str, tier))}" for number, tier in enumerate(self.tiers, 1) if tier]
        return [*links, *tiers, *map(str, self.exogenous)]


def _may_drive(schema: Schema, cause: Attribute, entry: Exogenous) -> bool:
    """Whether an attribute is among those that the entry holds fixed."""
    if isinstance(entry.within, Variable):
        return cause == entry.within.attribute
    if entry.within is None:
        return False
    above = [entry.group, *(path.items[-1] for path in schema.paths_to_groups(entry.group))]
    return cause.item in above


def _entry(key: str, link: Link) -> str:
    return f"{key} {link[0]} {SIGNS[key]} {link[1]}"


def contradictions(knowledge: Knowledge) -> Iterator[list[str]]:
    tier_of: dict[Attribute, int] = {}
    for number, tier in enumerate(knowledge.tiers, 1):
        for attribute in tier:
            if tier_of.setdefault(attribute, number) != number:
                yield [f"tier {tier_of[attribute]} holds {attribute}", f"tier {number} holds {attribute}"]
    for link in knowledge.no_edge:
        yield from ([_entry("cause", each), _entry("no_edge", link)] for each in knowledge.cause if {*each} == {*link})
    for entry in knowledge.exogenous:
        if entry.within is None:
            yield from ([_entry("cause", link), str(entry)] for link in knowledge.cause if link[1] == entry.attribute)
    for cause, effect, chain in _chains(knowledge.cause):
        entries = [_entry("cause", link) for link in chain]
        if cause == effect:
            yield [*entries, "no attribute causes itself"]
        if (cause, effect) in knowledge.not_cause:
            yield [*entries, _entry("not_cause", (cause, effect))]
        if cause in tier_of and tier_of.get(effect, tier_of[cause]) < tier_of[cause]:
            yield [
                *entries,
                f"tiers put {effect} (tier {tier_of[effect]}) before {cause} (tier {tier_of[cause]})",
            ]


def _chains(links: tuple[Link, ...]) -> Iterator[tuple[Attribute, Attribute, list[Link]]]:
    """Each cause with each of its effects, direct or not, and a shortest chain of links between them."""
    for start in dict.fromkeys(cause for cause, _ in links):
        chains: list[list[Link]] = [[]]
        reached = set()
        for chain in chains:  # grows while it is read
            for link in links:
                if link[0] == (chain[-1][1] if chain else start) and link[1] not in reached:
                    reached.add(link[1])
                    chains.append([*chain, link])
                    yield start, link[1], chains[-1]

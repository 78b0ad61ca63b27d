"""What the user knows of the attribute classes, checked against the schema and against itself."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations, product
from typing import NamedTuple, TypeVar

from relfci_asp.documents import Document, as_list, as_table, as_text, as_texts, check_format, read_document
from relfci_asp.errors import InputError, located
from relfci_asp.files import PathLike, read_text
from relfci_asp.knowledge.names import LeftOut, Names
from relfci_asp.knowledge.tetrad import is_tetrad, tetrad_to_document
from relfci_asp.relational.notation import split_outside_quotes
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute, Path, Variable

FORMAT = 1
_SIGNS = {"cause": "->", "not_cause": "->", "no_edge": "-"}
_KEYS, _EXOGENOUS = ("format", "tiers", "exogenous", *_SIGNS), ("attribute", "within")
_SEPARATORS = {"->": r"\s*(?:-?->|→)\s*", "-": r"\s+[-–—]+\s+"}

Link = tuple[Attribute, Attribute]
_Entry = TypeVar("_Entry")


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
        return bool(self.cause or self.not_cause or self.tiers or self.exogenous)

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

    def entries(self) -> list[str]:
        links = [_entry(key, link) for key in _SIGNS for link in getattr(self, key)]
        tiers = [f"tier {number}: {', '.join(map(str, tier))}" for number, tier in enumerate(self.tiers, 1) if tier]
        return [*links, *tiers, *map(str, self.exogenous)]


def load_knowledge(
    source: PathLike | Mapping[str, object] | None, schema: Schema, left_out: LeftOut | None = None
) -> Knowledge:
    """Knowledge from a dict, or from a TOML, JSON or Tetrad file. Entries on columns in `left_out` are skipped."""
    if source is None:
        return Knowledge()
    names = Names(schema, left_out or {})
    if not isinstance(source, str) and not hasattr(source, "__fspath__"):
        with located("knowledge"):
            return _from_document(as_table(source), names, [])
    path = str(source)
    text = read_text(path)
    document = None if is_tetrad(text) else read_document(path)
    with located(path):
        document, notes = _from_tetrad(text, names) if document is None else (document, [])
        return _from_document(document, names, notes)


def named_groups(source: PathLike | Mapping[str, object] | None) -> list[str]:
    """What the knowledge names under `within`, before there is a schema. Its faults are reported when it is loaded."""
    with suppress(InputError):
        is_file = isinstance(source, str | os.PathLike)
        document = as_table(read_document(str(source)) if is_file else source, _KEYS)
        entries = [entry for entry in as_list(document.get("exogenous", [])) if not isinstance(entry, str)]
        return [
            as_text(each["within"]) for each in (as_table(entry, _EXOGENOUS) for entry in entries) if "within" in each
        ]
    return []


def named_attributes(source: PathLike | Mapping[str, object] | None) -> list[str]:
    """Every name in the knowledge, before there is a schema."""

    def texts(value: object) -> Iterator[str]:
        if isinstance(value, str):
            yield from map(str.strip, split_outside_quotes(value, "|".join(_SEPARATORS.values())))
        elif isinstance(value, Mapping | list | tuple):
            for each in value.values() if isinstance(value, Mapping) else value:
                yield from texts(each)

    with suppress(InputError):
        if not isinstance(source, str | os.PathLike):
            return list(texts(source))
        text = read_text(str(source))
        return text.split() if is_tetrad(text) else list(texts(read_document(str(source))))
    return []


def stated_design(entries: Iterable[object], schema: Schema) -> Document:
    """The tiers and the exogenous attributes among a result's `entries`, as the keys of a knowledge file."""
    texts, names = list(map(str, entries)), list(map(str, schema.attributes))
    tiers = [[name for name in names if f" {name}," in f"{text},"] for text in texts if text.startswith("tier ")]
    exogenous: list[object] = [name for name in names if f"exogenous {name}" in texts]
    for name, text in product(names, texts):
        if text.startswith(start := f"exogenous {name} within "):
            exogenous.append({"attribute": name, "within": text.removeprefix(start)})
    return {key: value for key, value in (("tiers", tiers), ("exogenous", exogenous)) if value}


def _from_tetrad(text: str, names: Names) -> tuple[Document, list[str]]:
    try:
        return tetrad_to_document(text, names.schema)
    except InputError:  # it may name a column that was left out
        return tetrad_to_document(text, names.widened_schema())


def _from_document(document: Document, names: Names, notes: list[str]) -> Knowledge:
    document = as_table(document, _KEYS)
    check_format(document, FORMAT)
    links = {}
    for key, sign in _SIGNS.items():
        with located(key):
            links[key] = _distinct(_link(names, text, sign) for text in as_texts(document.get(key, [])))
    with located("tiers"):
        if any(isinstance(tier, str) for tier in as_list(document.get("tiers", []))):
            raise InputError('each tier is a list of its own, as in [["A.x"], ["A.y", "B.z"]]')
        tiers = tuple(_distinct(map(names.attribute, as_texts(tier))) for tier in as_list(document.get("tiers", [])))
    with located("exogenous"):
        exogenous = _distinct(_exogenous(names, entry) for entry in as_list(document.get("exogenous", [])))
    notes = notes + [
        f"Skipped the knowledge on {attribute}, which is no attribute: {reason}."
        for attribute, reason in sorted(names.skipped.items())
    ]
    notes += [f"So {each} is not taken for exogenous within {text}." for each, text in names.skipped_with.items()]
    if not tiers and not exogenous and not names.skipped and not any(links.values()):
        notes.append("The knowledge holds no entries.")
    knowledge = Knowledge(links["cause"], links["not_cause"], links["no_edge"], tiers, exogenous, tuple(notes))
    for entries in _contradictions(knowledge):
        raise InputError("these entries contradict each other: " + "; ".join(entries))
    return knowledge


def _distinct(entries: Iterable[_Entry | None]) -> tuple[_Entry, ...]:
    return tuple(dict.fromkeys(each for each in entries if each is not None))


def _link(names: Names, text: str, sign: str) -> Link | None:
    sides = split_outside_quotes(text, _SEPARATORS[sign])
    if len(sides) == 1 and sign == "-" and not re.search("[<>]", text):
        sides = split_outside_quotes(text, "-")
    if len(sides) != 2 or sides[0].endswith("<"):
        raise InputError(f"{text!r} is not of the form Item.attribute {sign} Item.attribute")
    one, other = map(names.attribute, sides)
    return (one, other) if one and other else None


def _exogenous(names: Names, entry: object) -> Exogenous | None:
    table = as_table(entry, _EXOGENOUS) if isinstance(entry, Mapping) else {"attribute": entry}
    if "attribute" not in table:
        raise InputError('the key \'attribute\' is missing, as in { attribute = "Class.size", within = "School" }')
    attribute = names.attribute(as_text(table["attribute"]))
    if attribute is None or "within" not in table:
        return attribute and Exogenous(attribute)
    with located(f"{attribute}: within"):
        within = names.group(attribute, as_text(table["within"]))
    return Exogenous(attribute, within) if within else None


def _may_drive(schema: Schema, cause: Attribute, entry: Exogenous) -> bool:
    """Whether an attribute is among those that the entry holds fixed."""
    if isinstance(entry.within, Variable):
        return cause == entry.within.attribute
    if entry.within is None:
        return False
    above = [entry.group, *(path.items[-1] for path in schema.paths_to_groups(entry.group))]
    return cause.item in above


def _entry(key: str, link: Link) -> str:
    return f"{key} {link[0]} {_SIGNS[key]} {link[1]}"


def _contradictions(knowledge: Knowledge) -> Iterator[list[str]]:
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

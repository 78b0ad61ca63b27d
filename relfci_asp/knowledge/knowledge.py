"""What the user knows of the attribute classes, checked against the schema and against itself."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from relfci_asp.documents import Document, as_list, as_table, as_texts, check_format, read_document
from relfci_asp.errors import InputError, located
from relfci_asp.files import PathLike, read_text
from relfci_asp.knowledge.tetrad import is_tetrad, tetrad_to_document
from relfci_asp.relational.notation import parse_attribute, split_outside_quotes
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute

FORMAT = 1
_SIGNS = {"cause": "->", "not_cause": "->", "no_edge": "-"}
_SEPARATORS = {"->": r"\s*(?:-?->|→)\s*", "-": r"\s+[-–—]+\s+"}

Link = tuple[Attribute, Attribute]


@dataclass(frozen=True)
class Knowledge:
    """`cause` and `not_cause` speak of causing at all, perhaps indirectly. No tier causes an earlier one."""

    cause: tuple[Link, ...] = ()
    not_cause: tuple[Link, ...] = ()
    no_edge: tuple[Link, ...] = ()
    tiers: tuple[tuple[Attribute, ...], ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def orients(self) -> bool:
        return bool(self.cause or self.not_cause or self.tiers)

    def entries(self) -> list[str]:
        links = [_entry(key, link) for key in _SIGNS for link in getattr(self, key)]
        return links + [f"tier {number}: {', '.join(map(str, tier))}" for number, tier in enumerate(self.tiers, 1)]


def load_knowledge(source: PathLike | Mapping[str, object] | None, schema: Schema) -> Knowledge:
    """Knowledge from a dict, or from a TOML, JSON or Tetrad file."""
    if source is None:
        return Knowledge()
    if not isinstance(source, str) and not hasattr(source, "__fspath__"):
        with located("knowledge"):
            return _from_document(as_table(source), schema, [])
    path = str(source)
    text = read_text(path)
    document = None if is_tetrad(text) else read_document(path)
    with located(path):
        document, notes = tetrad_to_document(text, schema) if document is None else (document, [])
        return _from_document(document, schema, notes)


def _from_document(document: Document, schema: Schema, notes: list[str]) -> Knowledge:
    document = as_table(document, ("format", "tiers", *_SIGNS))
    check_format(document, FORMAT)
    links = {}
    for key, sign in _SIGNS.items():
        with located(key):
            links[key] = tuple(dict.fromkeys(_link(schema, text, sign) for text in as_texts(document.get(key, []))))
    with located("tiers"):
        if any(isinstance(tier, str) for tier in as_list(document.get("tiers", []))):
            raise InputError('each tier is a list of its own, as in [["A.x"], ["A.y", "B.z"]]')
        tiers = tuple(
            tuple(dict.fromkeys(parse_attribute(schema, text) for text in as_texts(tier)))
            for tier in as_list(document.get("tiers", []))
        )
    if not tiers and not any(links.values()):
        notes = [*notes, "The knowledge holds no entries."]
    knowledge = Knowledge(links["cause"], links["not_cause"], links["no_edge"], tiers, tuple(notes))
    for entries in _contradictions(knowledge):
        raise InputError("these entries contradict each other: " + "; ".join(entries))
    return knowledge


def _link(schema: Schema, text: str, sign: str) -> Link:
    sides = split_outside_quotes(text, _SEPARATORS[sign])
    if len(sides) == 1 and sign == "-" and not re.search("[<>]", text):
        sides = split_outside_quotes(text, "-")
    if len(sides) != 2 or sides[0].endswith("<"):
        raise InputError(f"{text!r} is not of the form Item.attribute {sign} Item.attribute")
    return parse_attribute(schema, sides[0]), parse_attribute(schema, sides[1])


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

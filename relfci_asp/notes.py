"""Notes for the user, ranked by how much they could change the answer, and folded to fit a few lines.

A plain string is a note too, and ranks with the choices that a user should check.
"""

from collections.abc import Iterable
from enum import Enum
from itertools import groupby

_WIDTH = 200  # of a folded line


class Topic(Enum):
    """The most important first. The value heads the line into which a topic's notes are folded."""

    WARNING = ""
    KNOWLEDGE = "Skipped the knowledge on what is no attribute"
    DERIVED = "Left out, since they repeat or follow from other columns"
    LINKS = "Linked"
    GROUPS = "Repeated ids are taken for groups"
    TIME = "Dated (--lags 0 switches time off)"
    CATEGORIES = "Taken for categories (--type overrides that)"
    TABLES = "Tables left out (--table adds one)"
    UNFIT = "Left out as ids, names or free text (--type keeps one)"
    LOST = "Many cells or links are missing"
    OTHER = None
    ALIKE = "An edge may belong to a near copy of one of its ends"
    ROUTINE = False


class Note(str):
    """`brief` stands for the note among others of its topic."""

    topic: Topic
    brief: str

    def __new__(cls, text: str, topic: Topic = Topic.OTHER, brief: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.topic, note.brief = topic, brief
        return note


def warning(text: str) -> Note:
    return Note(text, Topic.WARNING)


def routine(text: str) -> Note:
    return Note(text, Topic.ROUTINE)


def on_losses(text: str, place: str, lost: int, total: int) -> Note:
    """A few missing cells or links are routine."""
    return Note(text, Topic.LOST, f"{place} {lost / total:.0%}") if 10 * lost >= total else routine(text)


def ranked(notes: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(notes, key=lambda note: list(Topic).index(_topic(note))))


def digest(notes: Iterable[str], most: int, rest: str) -> list[str]:
    """At most so many lines. If some notes are folded or cut, the last says where the `rest` are."""
    ordered = ranked(notes)
    if len(ordered) <= most:
        return list(ordered)
    lines = [line for topic, alike in groupby(ordered, _topic) for line in _folded(topic, list(alike))]
    return [*lines[: most - 1], f"All {len(ordered):,} notes {rest}."]


def _topic(note: str) -> Topic:
    return note.topic if isinstance(note, Note) else Topic.OTHER


def _folded(topic: Topic, notes: list[str]) -> list[str]:
    if topic is Topic.ROUTINE:
        return []
    if not topic.value or len(notes) == 1:
        return notes
    briefs = list(dict.fromkeys(note.brief for note in notes if isinstance(note, Note)))
    shown = max(count for count in range(1, len(briefs) + 1) if count == 1 or len("; ".join(briefs[:count])) <= _WIDTH)
    more = f"; and {len(briefs) - shown:,} more" * (shown < len(briefs))
    return [f"{topic.value}: {'; '.join(briefs[:shown])}{more}."]

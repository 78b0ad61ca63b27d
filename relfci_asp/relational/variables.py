"""Relational paths, variables and pairs of variables, with their text form.

A path walks from item to item: `[Post, Reacts, User]`. Where an entity takes part in a relationship more
than once, each hop names its role beside the relationship: `[Person, boss:Manages:report, Person]`.
A name that would be misread is written as a JSON string.
"""

import json
import re
from functools import lru_cache
from typing import Any, NamedTuple

_AWKWARD_ITEM = re.compile(r'[\[\],:."\x00-\x1f]|^\s|\s$|\s-|->')
_AWKWARD_ATTRIBUTE = re.compile(r'[\[\]"\x00-\x1f]|^\s|\s$|\s-|->')


def item_text(name: str) -> str:
    """The name of an item or a role as it is written in a path."""
    return json.dumps(name, ensure_ascii=False) if _AWKWARD_ITEM.search(name) else name


@lru_cache(maxsize=4096)
def _attribute_text(name: str) -> str:
    return json.dumps(name, ensure_ascii=False) if _AWKWARD_ATTRIBUTE.search(name) else name


class Attribute(NamedTuple):
    """An attribute class: one column of one item."""

    item: str
    name: str

    def __str__(self) -> str:
        return f"{item_text(self.item)}.{_attribute_text(self.name)}"


class Path(NamedTuple):
    """Items in walking order. `roles[i]` belongs to the hop from `items[i]` to `items[i + 1]`.

    A role is `""` where the entity takes part in the relationship once. Otherwise it is `">name"` on a hop
    into the relationship and `"<name"` on a hop out of it, so that a path can be printed without its schema.
    """

    items: tuple[str, ...]
    roles: tuple[str, ...] = ()

    @property
    def hops(self) -> int:
        return len(self.roles)

    def reversed(self) -> "Path":
        return _reversed(self)

    def from_place(self, at: int) -> "Path":
        return Path(self.items[at:], self.roles[at:])

    def starts_with(self, other: "Path") -> bool:
        return self.items[: len(other.items)] == other.items and self.roles[: other.hops] == other.roles

    def overlaps(self, other: "Path") -> bool:
        """Whether two paths from one item can reach the same rows: neither is a prefix of the other."""
        return self.items[-1] == other.items[-1] and not (self.starts_with(other) or other.starts_with(self))

    def __str__(self) -> str:
        return _path_text(self)


def turned(role: str) -> str:
    """The role of the same hop, walked the other way."""
    return role and ("<" if role[0] == ">" else ">") + role[1:]


@lru_cache(maxsize=65536)
def _reversed(path: Path) -> Path:
    return Path(path.items[::-1], tuple(turned(role) for role in path.roles[::-1]))


@lru_cache(maxsize=65536)
def _path_text(path: Path) -> str:
    words = [item_text(item) for item in path.items]
    for hop, role in enumerate(path.roles):
        if role.startswith(">"):
            words[hop + 1] = f"{item_text(role[1:])}:{words[hop + 1]}"
        elif role:
            words[hop] = f"{words[hop]}:{item_text(role[1:])}"
    return f"[{', '.join(words)}]"


class Variable(str):
    """A relational variable. It is its own text, such as `[Post, Reacts, User].Sentiment`."""

    __slots__ = ("attribute", "path")
    path: Path
    attribute: Attribute

    def __new__(cls, path: Path, name: str) -> "Variable":
        variable = super().__new__(cls, f"{_path_text(path)}.{_attribute_text(name)}")
        variable.path = path
        variable.attribute = Attribute(path.items[-1], name)
        return variable

    def __reduce__(self) -> tuple[Any, ...]:
        return Variable, (self.path, self.attribute.name)

    @property
    def perspective(self) -> str:
        return self.path.items[0]

    @property
    def is_canonical(self) -> bool:
        return not self.path.roles

    def overlaps(self, other: "Variable") -> bool:
        """Whether the two have an intersection variable."""
        return self.attribute == other.attribute and self.path.overlaps(other.path)

    def echoes(self, other: "Variable") -> bool:
        """Whether this is `other`, or its attribute on rows that are reached by way of its rows."""
        return self.attribute == other.attribute and self.path.starts_with(other.path)


# Is x independent of y, given a set? All variables share one perspective and are distinct.
Query = tuple[Variable, Variable, tuple[Variable, ...]]


@lru_cache(maxsize=4096)
def canonical(attribute: Attribute) -> Variable:
    return Variable(Path((attribute.item,)), attribute.name)


class Pair(NamedTuple):
    """A relational variable and a canonical one. As a dependency, `left` causes `right`."""

    left: Variable
    right: Variable

    def reversed(self) -> "Pair":
        """The same pair, read from the other item."""
        return Pair(Variable(self.left.path.reversed(), self.right.attribute.name), canonical(self.left.attribute))

    def standard(self) -> "Pair":
        """The one of the two readings under which the pair is listed."""
        path, back = self.left.path, self.left.path.reversed()
        if (path, self.left.attribute.name) <= (back, self.right.attribute.name):
            return self
        return self.reversed()

    def __str__(self) -> str:
        return f"{self.left} -> {self.right}"

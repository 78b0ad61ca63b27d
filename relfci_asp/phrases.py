"""Small pieces of the notes that users read."""

from collections.abc import Collection, Sequence

_NAMED = 5


def listed(names: Collection[str]) -> str:
    """A few of some variables, those with the shortest paths, and a count of the rest."""
    shortest = sorted(names, key=lambda name: (name.count(","), name))[:_NAMED]
    return "; ".join(shortest) + (f"; and {len(names) - _NAMED:,} more" if len(names) > _NAMED else "")


def in_words(names: Sequence[str], most: int = _NAMED) -> str:
    """`a, b and c`."""
    parts = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"


def printable(text: str) -> str:
    """With the bytes of a file's name that are not UTF-8 spelt out."""
    return text if text.isascii() else text.encode(errors="surrogateescape").decode(errors="backslashreplace")

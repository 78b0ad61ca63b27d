"""The columns that a user has chosen as attributes."""

from collections.abc import Iterable

from relfci_asp.documents import as_texts
from relfci_asp.errors import InputError, located, unknown
from relfci_asp.relational.variables import Attribute
from relfci_asp.sources.columns.table import lookup


class Selection:
    """Entries `Item.column` or `column`; None chooses everything. It remembers which entries were of use.

    `groups` names columns whose values are known to be groups, whatever they look like.
    """

    def __init__(self, columns: Iterable[str] | None, groups: Iterable[str] = ()) -> None:
        self._groups = list(groups)
        self.is_partial = columns is not None
        with located("columns"):
            listed = [columns] if isinstance(columns, str) else columns
            self._entries = [] if listed is None else as_texts(list(listed) if isinstance(listed, Iterable) else listed)
            if self.is_partial and not self._entries:
                raise InputError("the list is empty")
        self._unused = set(self._entries)
        self._offered: set[str] = set()

    def names(self, item: str, column: str) -> list[str]:
        """The entries that mean this column."""
        return _meaning(self._entries, item, column)

    def is_group(self, item: str, column: str) -> bool:
        return bool(_meaning(self._groups, item, column))

    def take(self, column: str, *items: str) -> bool:
        """Whether a column, known under any of these items, is chosen."""
        entries = [entry for item in items for entry in self.names(item, column)]
        self._unused.difference_update(entries)
        self._offered.add(f"{items[0]}.{column}")
        return bool(entries) or not self.is_partial

    def check_all_taken(self) -> None:
        if self._unused:
            raise InputError(f"columns: {unknown('column', min(self._unused), self._offered)}")


def _meaning(entries: list[str], item: str, column: str) -> list[str]:
    forms = (column, f"{item}.{column}", str(Attribute(item, column)))
    return [entry for entry in entries if any(lookup(entry, [form]) for form in forms)]

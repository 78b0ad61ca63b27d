"""Sums along paths for one block of large tables.

A walk stays in its block until it comes to an entity that every block holds whole, and steps from there to split
rows. What it finds in the other blocks is that entity's total over all blocks, less this block's share.
"""

from collections.abc import Hashable, Mapping

from relfci_asp.relational.variables import Path
from relfci_asp.tables.dataset import Dataset
from relfci_asp.tables.walks import Floats, Walks

Totals = Mapping[tuple[Path, Hashable], Floats]  # by the path from a whole entity, and the name of what is summed


class BlockWalks(Walks):
    """`whole` names the entities that every block holds."""

    def __init__(self, dataset: Dataset, whole: frozenset[str], split: frozenset[str], totals: Totals) -> None:
        super().__init__(dataset)
        self._whole, self._split, self._totals = whole, split, totals

    def crossings(self, path: Path) -> list[int]:
        return [at for at in range(path.hops) if path.items[at] in self._whole and path.items[at + 1] in self._split]

    def whole_sums(self, path: Path, values: Floats, name: Hashable) -> Floats:
        return self._totals[path, name] if 0 in self.crossings(path) else self.share(path, values, name)

    def share(self, path: Path, values: Floats, name: Hashable) -> Floats:
        """The sum over the walks that do not leave this block with their first step."""
        sums = self.sums(path, values[:, None])[:, 0]
        for at in filter(None, self.crossings(path)):
            onward = path.from_place(at)
            elsewhere = self._totals[onward, name] - self.share(onward, values, name)
            sums = sums + self.sums(Path(path.items[: at + 1], path.roles[:at]), elsewhere[:, None])[:, 0]
        return sums

"""The models with time that the oracle and the simulator know: one dated entity, and the owner of its series."""

from typing import NamedTuple

from relfci_asp.errors import InputError
from relfci_asp.relational.model import Model
from relfci_asp.relational.variables import Path


class Series(NamedTuple):
    entity: str
    to_owner: Path | None


def series_of(model: Model) -> Series:
    schema = model.schema
    (entity, timing), *others = schema.time.items()
    plain, owners = (
        schema.timeless,
        [path for path in schema.paths_to_groups(entity) if path.items[-1] == timing.series],
    )
    expected = {entity, *(owners[0].items if owners else ())}
    is_plain = not others and not timing.history and plain.items.keys() == expected and len(expected) <= 3
    if (
        not is_plain
        or any(each.attributes for each in plain.relationships.values())
        or bool(timing.series) != bool(owners)
    ):
        raise InputError(
            "time: a model with time has one dated entity, and at most the entity whose rows are its series"
        )
    if timing.column in schema.entities[entity] or timing.steady:
        raise InputError(f"time: in a model, no attribute is steady, and the time column {timing.column} is none")
    for cause, effect in model.dependencies:
        if cause.path.hops and not schema.lag(cause.path) and cause.path not in owners:
            raise InputError(
                f"dependencies: {cause} -> {effect}: "
                "with time, a cause lies in the same row, an earlier one, or the series"
            )
    return Series(entity, owners[0] if owners else None)


class SeriesIndex:
    """The paths of an abstract ground graph in time: a window of steps, and the series' own row. None overlap."""

    def __init__(self, model: Model, perspective: str) -> None:
        self._schema, (entity, self._to_owner) = model.schema, series_of(model)
        reach = max(self._schema.lags, 1)
        self._window = range(8 * reach, -reach - 1, -1) if perspective == entity else range(0)
        self.ending_at: dict[str, list[Path]] = {item: [] for item in self._schema.items}
        self.ending_at[entity] = [self._schema.steps(entity, lag) for lag in self._window]
        if self._to_owner:
            owner = self._to_owner.items[-1]
            self.ending_at[owner] = [self._to_owner if perspective == entity else Path((owner,))]
        self.position = {path: at for paths in self.ending_at.values() for at, path in enumerate(paths)}

    def steps(self, onward: Path) -> list[tuple[int, int]]:
        starts, lag = range(len(self.ending_at[onward.items[0]])), self._schema.lag(onward)
        return [(start, 0) if onward == self._to_owner else (start, start - lag) for start in starts if start >= lag]

    def partners(self, item: str) -> list[list[int]]:
        return [[] for _ in self.ending_at[item]]

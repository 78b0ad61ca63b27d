"""The d-separation oracle of a model."""

from collections.abc import Sequence
from dataclasses import replace

from relfci_asp.errors import InputError
from relfci_asp.independence.protocol import CONNECTED, SEPARATED, UNDECIDED, Answer, Query
from relfci_asp.relational.limits import check_oracle_size
from relfci_asp.relational.model import Model
from relfci_asp.relational.separation import Separation
from relfci_asp.relational.series import series_of
from relfci_asp.relational.variables import Path


class Oracle:
    """Answers by d-separation in the latent abstract ground graph at four times the hop threshold."""

    exact = True

    def __init__(self, model: Model, hops: int = 0) -> None:
        if model.schema.far_parents:
            raise InputError("far_parents applies to tables; in a model, raise hops to reach further")
        threshold = max(hops, model.schema.hops)
        check_oracle_size(model.schema, threshold)
        if model.schema.time:
            series_of(model)
        self._model, self._hops = model, hops
        self._separation = Separation(model, 4 * threshold)

    def answer(self, queries: Sequence[Query]) -> list[Answer]:
        answers = [SEPARATED if separated else CONNECTED for separated in self._separation.separated(queries)]
        for at, (x, y, given) in enumerate(queries if self._model.schema.time else ()):
            if not all(map(self._separation[x.perspective].graph.holds, (x, y, *given))):
                answers[at] = UNDECIDED
        return answers

    def answer_within(self, group: Path, queries: Sequence[Query]) -> list[Answer]:
        """What is held fixed drives nothing: the dependencies that come from the group, or by way of it, are cut."""
        left = tuple(each for each in self._model.dependencies if group.items[-1] not in each.left.path.items[1:])
        return Oracle(replace(self._model, dependencies=left), self._hops).answer(queries)

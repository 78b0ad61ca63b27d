"""The d-separation oracle of a model."""

from collections.abc import Sequence

from relfci_asp.independence.protocol import CONNECTED, SEPARATED, Answer, Query
from relfci_asp.relational.limits import check_oracle_size
from relfci_asp.relational.model import Model
from relfci_asp.relational.separation import Separation


class Oracle:
    """Answers by d-separation in the latent abstract ground graph at four times the hop threshold."""

    exact = True

    def __init__(self, model: Model, hops: int = 0) -> None:
        threshold = max(hops, model.schema.hops)
        check_oracle_size(model.schema, threshold)
        self._separation = Separation(model, 4 * threshold)

    def answer(self, queries: Sequence[Query]) -> list[Answer]:
        return [SEPARATED if separated else CONNECTED for separated in self._separation.separated(queries)]

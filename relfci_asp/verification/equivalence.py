"""Which marks are invariant: the same in every model that gives the same independence answers.

A mark can look invariant only because the model that has the other mark was not enumerated. So each class of
models is searched for rivals, built from mechanisms: a direct dependency, or a latent of its own that is a common
cause or a hidden step. A mechanism can only add dependence, so a model that has a dependence which the class
lacks is never extended.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from relfci_asp.errors import InputError
from relfci_asp.relational.model import Model
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.separation import Query, Separation
from relfci_asp.relational.truth import Truth
from relfci_asp.relational.variables import Attribute, Pair, Variable, canonical

_LARGEST_SET = 2


class Mechanism(NamedTuple):
    """Observed variables as seen from `item`: causes of an observed effect, or the neighbours of a latent there."""

    item: str
    causes: tuple[Variable, ...]
    effects: tuple[Variable, ...]
    hidden: bool


class Equivalence:
    """The independence answers of models on one observed schema."""

    def __init__(self, schema: Schema, intersections: bool = True) -> None:
        self._schema, self._intersections = schema, intersections
        self._answers: dict[frozenset[int], int | None] = {}
        self._truths: dict[frozenset[int], Truth] = {}

    @cached_property
    def _queries(self) -> list[Query]:
        """Each pair within twice the hop threshold, given any one or two such variables or any whole classes."""
        schema, queries = self._schema, []
        for x in map(canonical, schema.attributes):
            near = [each for each in schema.variables(x.perspective, 2 * schema.hops) if each != x]
            every = [each for each in schema.variables(x.perspective, 4 * schema.hops) if each != x]
            sets = [each for size in range(_LARGEST_SET + 1) for each in combinations(near, size)]
            for size in range(1, len(schema.attributes) + 1):
                for classes in combinations(schema.attributes, size):
                    sets += [tuple(each for each in pool if each.attribute in classes) for pool in (near, every)]
            queries += [(x, y, tuple(each for each in given if each != y)) for given in sets for y in near]
        return list(dict.fromkeys(queries))

    def dependences(self, model: Model) -> int:
        """One bit for each query that the model answers with "dependent"."""
        answers = Separation(model, 4 * self._schema.hops, self._intersections).separated(self._queries)
        return int("".join("0" if separated else "1" for separated in answers) or "0", 2)

    def unrivalled(self, answers: int, ends: dict[Pair, str], most: int) -> set[Pair]:
        """Of some ends with their true signs, those that have that sign in every rival of up to `most` mechanisms."""
        left = set(ends)
        for chosen in self._models_with(answers, most) if left else ():
            if chosen not in self._truths:
                self._truths[chosen] = Truth(self._build(chosen))
            left = {end for end in left if self._truths[chosen].mark(end)[2] == ends[end]}
            if not left:
                break
        return left

    def _models_with(self, answers: int, most: int) -> Iterator[frozenset[int]]:
        level: dict[frozenset[int], int] = {frozenset(): self._dependences_of(frozenset()) or 0}
        usable: Iterable[int] = range(len(self._mechanisms))
        for size in range(1, most + 1):
            grown: dict[frozenset[int], int] = {}
            for chosen, before in level.items():
                for more in (chosen | {mechanism} for mechanism in usable):
                    found = None if more in grown else self._dependences_of(more)
                    if found is not None and found != before and not found & ~answers:
                        grown[more] = found
                        if found == answers:
                            yield more
            level = {chosen: found for chosen, found in grown.items() if found != answers}
            if size == 1:
                usable = [mechanism for (mechanism,) in level]

    def _dependences_of(self, chosen: frozenset[int]) -> int | None:
        if chosen not in self._answers:
            try:
                self._answers[chosen] = self.dependences(self._build(chosen))
            except InputError:  # the attributes form a cycle
                self._answers[chosen] = None
        return self._answers[chosen]

    def _build(self, chosen: frozenset[int]) -> Model:
        return self._model([self._mechanisms[each] for each in sorted(chosen)])

    @cached_property
    def _mechanisms(self) -> list[Mechanism]:
        """One mechanism of each kind: those that give the same answers and the same marks count as one."""
        schema = self._schema
        kinds: dict[object, Mechanism] = {}
        every = []
        for item in schema.items:
            near = schema.variables(item, schema.hops)
            every += [Mechanism(item, (a,), (b,), False) for a, b in product(near, near) if b.is_canonical]
            every += [Mechanism(item, (), tuple({*each}), True) for each in combinations_with_replacement(near, 2)]
            every += [Mechanism(item, (a,), (b,), True) for a, b in product(near, near)]
        for mechanism in sorted(every, key=lambda each: each.hidden):
            if not any(cause.attribute == mechanism.effects[0].attribute for cause in mechanism.causes):
                model = self._model([mechanism])
                kinds.setdefault((self.dependences(model), frozenset(Truth(model).edges.items())), mechanism)
        return list(kinds.values())

    def _model(self, mechanisms: list[Mechanism]) -> Model:
        names = {item: list(attributes) for item, attributes in self._schema.items.items()}
        dependencies, latents = [], []
        for number, (item, causes, effects, hidden) in enumerate(mechanisms):
            if hidden:
                latents.append(Attribute(item, f"hidden {number}"))
                names[item].append(latents[-1].name)
                dependencies += [Pair(cause, canonical(latents[-1])) for cause in causes]
                dependencies += [Pair(effect, canonical(latents[-1])).reversed() for effect in effects]
            else:
                dependencies.append(Pair(causes[0], effects[0]))
        schema = replace(
            self._schema,
            entities={name: tuple(names[name]) for name in self._schema.entities},
            relationships={
                name: each._replace(attributes=tuple(names[name])) for name, each in self._schema.relationships.items()
            },
        )
        return Model(schema, tuple(dependencies), frozenset(latents))

"""Opens a source: a model for the oracle, tables for a statistical test, or a schema for a user's own test."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relfci_asp.documents import Document, as_count, as_table, read_document
from relfci_asp.errors import InputError, located
from relfci_asp.files import PathLike
from relfci_asp.independence.custom import CustomTest, TestFunction
from relfci_asp.independence.oracle import Oracle
from relfci_asp.independence.protocol import BatchTest
from relfci_asp.knowledge.knowledge import Knowledge
from relfci_asp.knowledge.names import Names
from relfci_asp.knowledge.reading import load_knowledge
from relfci_asp.relational import variables
from relfci_asp.relational.model import Model
from relfci_asp.relational.model_file import KEYS, MODEL_KEYS, model_from_document
from relfci_asp.relational.schema import Schema
from relfci_asp.scratch import Scratch

if TYPE_CHECKING:
    from relfci_asp.tables.dataset import Dataset

DEFAULT_MIN_EFFECT = 0.02


@dataclass(frozen=True)
class TestChoice:
    """Which independence test to use, and at what level."""

    test: str | TestFunction | None = None
    alpha: float = 0.01
    min_effect: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.alpha, Real) or not 0 < self.alpha < 1:
            raise InputError(f"alpha: expected a number above 0 and below 1, found {self.alpha!r}")
        if not (self.test is None or isinstance(self.test, str) or callable(self.test)):
            raise InputError(f"test: expected a name or a function, found {self.test!r}")


@dataclass(frozen=True)
class Subject:
    """What is to be learnt about: the observed schema, and the means to test independence on it."""

    schema: Schema
    choice: TestChoice
    label: str
    model: Model | None = None
    dataset: "Dataset | None" = None
    notes: tuple[str, ...] = ()

    @property
    def settings(self) -> dict[str, Any]:
        if callable(self.choice.test):
            return {"source": self.label, "test": "custom", "alpha": float(self.choice.alpha)}
        if self.dataset is None:
            return {"source": self.label, "test": "oracle"}
        least = DEFAULT_MIN_EFFECT if self.choice.min_effect is None else self.choice.min_effect
        name = self.choice.test or "linear"
        return {"source": self.label, "test": name, "alpha": float(self.choice.alpha), "min_effect": least}

    def attribute(self, role: str, text: str, schema: Schema | None = None) -> variables.Attribute:
        """The attribute that a user names. For a column that was left out, the error says why."""
        names = Names(schema or self.schema, self.dataset.left_out if self.dataset else {})
        with located(role):
            if (attribute := names.attribute(text)) is not None:
                return attribute
            reasons = names.skipped
            known = (each for each in reasons if each.item in names.schema.items and "not list" not in reasons[each])
            why = reasons[gone := next(known, next(iter(reasons)))]
            is_derived = re.match("determined|a (copy|duplicate|product|power)|the (log|mean|sum)", why)
            raise InputError(f"{gone} is no attribute: {why}" + "; leave out its source with --drop" * bool(is_derived))

    def knowledge(self, source: PathLike | Mapping[str, Any] | None) -> Knowledge:
        if self.dataset is None:
            return load_knowledge(source, self.schema)
        knowledge = load_knowledge(source, self.schema, self.dataset.left_out)
        for entry in knowledge.exogenous:
            if (
                isinstance(entry.within, variables.Variable)
                and self.dataset.columns[entry.within.attribute].is_measured
            ):
                raise InputError(
                    f"knowledge: {entry}: {entry.group} is read as a measurement, and not as groups; "
                    "make it a category or an entity in the schema"
                )
        return knowledge

    def make_test(self, groups: Collection[variables.Path] = (), resample: int | None = None) -> BatchTest:
        if callable(self.choice.test):
            return CustomTest(self.choice.test, self.choice.alpha)
        if self.dataset is None:
            assert self.model is not None
            with located(self.label):
                return Oracle(self.model, self.schema.hops)
        from relfci_asp.statistics import make_test

        settings = self.settings
        return make_test(self.dataset, settings["test"], settings["alpha"], settings["min_effect"], resample, groups)


def open_source(
    source: Any,
    schema: Any,
    hops: int | None,
    choice: TestChoice,
    groups: Iterable[str] = (),
    spoken_of: Iterable[str] = (),
    lags: int | None = None,
    scratch: Scratch | None = None,
    **steering: Any,
) -> Subject:
    """`steering` holds `columns`, `tables`, `drop` and `types`, which apply to tables."""
    if hops is not None:
        with located("hops"):
            hops = as_count(hops)
    if lags is not None:
        with located("lags"):
            lags = as_count(lags)
    if is_model(source):
        subject = _open_model(source, choice)
        if lags is not None and subject.schema.time:
            subject = replace(subject, schema=subject.schema.with_time(subject.schema.time, lags))
        for name, value in {"schema": schema, **steering}.items():
            if value is not None:
                raise InputError(f"{name}: applies to tables, but the source is a model")
    else:
        from relfci_asp.sources import Steering, load_tables, source_label

        given = schema.observed_schema if isinstance(schema, Model) else schema
        said = Steering(groups=groups, spoken_of=spoken_of, hops=hops, lags=lags, **steering)
        dataset = load_tables(source, given, steering=said, scratch=scratch)
        subject = Subject(dataset.schema, choice, source_label(source), None, dataset, dataset.notes)
    if hops is None:
        return subject
    changed = replace(subject.schema, hops=hops)
    return replace(subject, schema=changed, dataset=subject.dataset and replace(subject.dataset, schema=changed))


def is_model(source: object) -> bool:
    """Whether a source is a model or a schema, as an object, a dict or a file."""
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        return path.suffix.lower() in (".toml", ".json") and ":/" not in str(source)[2:] and not path.is_dir()
    if isinstance(source, Mapping):
        return any(key in KEYS for key in source) and not any(hasattr(each, "columns") for each in source.values())
    return isinstance(source, Model | Schema)


def _open_model(source: Any, choice: TestChoice) -> Subject:
    if isinstance(choice.test, str) or choice.min_effect:
        raise InputError("test and min_effect apply to tables; a model is answered by its oracle")
    label = "model"
    if isinstance(source, Model | Schema):
        model, has_structure = (source, True) if isinstance(source, Model) else (Model(source), False)
    else:
        label = label if isinstance(source, Mapping) else str(source)
        document: Document = dict(source) if isinstance(source, Mapping) else read_document(source)
        with located(label):
            if "edges" in document:
                raise InputError("this is a saved result; open it with relfci show, or load_result")
            model = model_from_document(document)
        has_structure = any(key in MODEL_KEYS for key in as_table(document, KEYS))
    if not has_structure and choice.test is None:
        raise InputError(
            f"{label}: this is a schema, with no 'dependencies'; give the tables as the source "
            "and this file as the schema (--schema)"
        )
    return Subject(model.observed_schema, choice, label, model)

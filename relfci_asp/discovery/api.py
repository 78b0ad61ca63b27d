"""The functions that users call."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from relfci_asp.discovery.later import Later
from relfci_asp.discovery.options import DEFAULT_MIN_CONFIDENCE, Options
from relfci_asp.discovery.pipeline import Run, run_discovery
from relfci_asp.discovery.result import Result
from relfci_asp.discovery.stability import with_stability
from relfci_asp.discovery.subjects import Subject, TestChoice, open_source
from relfci_asp.documents import as_count
from relfci_asp.engine.rules import load_rules
from relfci_asp.errors import InputError, located, noted
from relfci_asp.files import PathLike
from relfci_asp.independence.custom import TestFunction
from relfci_asp.independence.protocol import Answer
from relfci_asp.knowledge.knowledge import named_attributes, named_groups
from relfci_asp.parallel import Workers
from relfci_asp.progress import progress
from relfci_asp.relational.limits import check_search_size
from relfci_asp.relational.notation import parse_variable


def discover(
    source: Any,
    schema: Any = None,
    hops: int | None = None,
    depth: int | None = None,
    alpha: float = 0.01,
    knowledge: PathLike | Mapping[str, Any] | None = None,
    rules: PathLike | None = None,
    *,
    test: str | TestFunction | None = None,
    min_effect: float | None = None,
    columns: Iterable[str] | None = None,
    without: Iterable[str] = (),
    no_latents: bool = False,
    selection_bias: bool = False,
    exact: bool = False,
    stability: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    min_confidence: float | None = None,
    tables: Iterable[str] | None = None,
    drop: Iterable[str] | None = None,
    types: Mapping[str, str] | None = None,
) -> Result:
    """Find what causes what in linked tables, or in a model through its oracle.

    Args:
        source: a path, a database URL, a model, a pandas, polars or Arrow table, or a dict of such tables.
        schema: a schema file or dict for the tables; by default the one beside them, or else an inferred one.
        hops: the longest path of a direct dependency. Edges are sought up to twice as far.
        depth: the most variables in a separating set; by default the search also takes whole attributes.
        alpha: the level of each test.
        knowledge: a knowledge file or dict.
        rules: a folder of .lp files to use in place of the shipped ones.
        test: "linear" (the default), "nonlinear", or a function `(x, y, given)` of your own.
        min_effect: the least partial correlation that counts as dependence.
        columns: the columns to keep as attributes.
        without: the names of rules to switch off.
        no_latents: assume that there are no hidden common causes, as RCD does.
        selection_bias: allow for rows having been selected by their values (one table only).
        exact: also report the marks common to all assignments that the rules accept.
        stability: the number of resamples in which to count how often each edge and mark recurs.
        workers: the number of processes for the resamples; by default one a core.
        scheduler: the address of a Dask scheduler for the resamples.
        min_confidence: a mark from data with less confidence than this stays a circle.
        tables: the tables to use, in place of all that hold data.
        drop: the columns to leave out.
        types: by column, "number", "date", "category", or "id" for a column of groups.

    Raises:
        InputError: for input that cannot be used.
    """
    with located("stability"):
        resamples, pool = as_count(stability), Workers(workers, scheduler)
    switched_off = _as_names(without)
    options = Options(
        depth,
        load_rules(rules).without(switched_off),
        no_latents=no_latents,
        selection_bias=selection_bias,
        exact=exact,
        min_confidence=DEFAULT_MIN_CONFIDENCE if min_confidence is None else min_confidence,
    )
    if any(name.strip().lower().removesuffix(".lp") == "confidence" for name in switched_off):
        raise InputError("without: every mark has a confidence; to see all marks, set min_confidence to 0")
    choice, groups = TestChoice(test, alpha, min_effect), named_groups(knowledge)
    subject = open_source(
        source,
        schema,
        hops,
        choice,
        groups,
        named_attributes(knowledge),
        columns=columns,
        tables=tables,
        drop=drop,
        types=types,
    )
    with noted(lambda: subject.notes):
        if resamples and (subject.dataset is None or callable(test)):
            raise InputError("stability: resampling needs tables and a built-in test")
        options = replace(options, knowledge=subject.knowledge(knowledge))
        run, notes = carry_out(subject, options)
    found = run.findings()
    edges = with_stability(found.edges, subject, options, resamples, pool) if resamples else found.edges
    settings = {
        **subject.settings,
        **found.settings,
        "rules": options.rules.folder or "shipped",
        "without": switched_off,
        "stability": resamples,
    }
    return Result(
        found.schema, edges, found.conflicts, (*notes, *found.notes), settings, found.reasons, Later(run.program)
    )


def carry_out(subject: Subject, options: Options) -> tuple[Run, list[str]]:
    """Run the pipeline with a progress bar. Also returns the notes on the source and its tests."""
    with located(subject.label):
        check_search_size(subject.schema)
    test = subject.make_test(options.knowledge.groups)
    with progress("Searching", "tests") as advance:
        run = run_discovery(subject.schema, test, options, advance)
    notes = [*options.rules.notes, *subject.notes, *getattr(test, "notes", ())]
    if subject.model and subject.model.selection and not options.selection_bias:
        notes.append("The model has selection variables, so marks may be wrong without --selection-bias.")
    if subject.model and subject.model.latent and options.no_latents:
        notes.append("The model has latent attributes, so marks may be wrong with --no-latents.")
    return run, notes


def independence_test(
    source: Any,
    x: str,
    y: str,
    given: Iterable[str] = (),
    *,
    schema: Any = None,
    alpha: float = 0.01,
    test: str | None = None,
    min_effect: float = 0.0,
) -> Answer:
    """Test whether two relational variables are independent given some others, all of one perspective.

    The answer has `independent`, `p_value` and `strength`. `p_value` is None where the data cannot tell.
    """
    conditions = _as_names(given)
    subject = open_source(source, schema, None, TestChoice(test, alpha, min_effect), (), [x, y, *conditions])
    return ask_once(subject, x, y, conditions)[0]


def ask_once(subject: Subject, x: str, y: str, given: Iterable[str]) -> tuple[Answer, list[str]]:
    """One test's answer, and the notes on the source and the test."""
    schema = subject.model.schema if subject.model else subject.schema
    first, second, *conditions = (parse_variable(schema, text) for text in (x, y, *_as_names(given)))
    for variable in (second, *conditions):
        if variable.perspective != first.perspective:
            near = (each for each in schema.variables(first.perspective, 4) if each.attribute == variable.attribute)
            example = next((f", as {each} does" for each in near), "")
            raise InputError(f"{variable} and {first} must start at the same item{example}")
    if first == second or {first, second} & set(conditions):
        raise InputError(f"{second if second in (first, *conditions) else first} is named twice")
    test = subject.make_test()
    answer = test.answer([(first, second, tuple(sorted(set(conditions))))])[0]
    return answer, [*subject.notes, *getattr(test, "notes", ())]


def _as_names(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)

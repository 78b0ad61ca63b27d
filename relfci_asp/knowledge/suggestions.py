"""Guesses at what comes before what, from names and from dates. They are for the user to accept."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute
from relfci_asp.sources.inference.names import words
from relfci_asp.tables.dataset import Dataset
from relfci_asp.tables.walks import Walks

_CALENDAR = "(year|yr|date|month|day|quarter|cohort|place|country|state)"
_BIRTH = rf"(birth ?({_CALENDAR}|number|order)|{_CALENDAR} (of )?birth|{_CALENDAR} born|born|birth|dob|yob)"
# Patterns for all the words of a name, with blanks between them.
_FIRST = {
    rf"(\w+ )?{_BIRTH}": "it is fixed at birth",
    r"(\w+ )?(sex|gender|female|male|race|ethnicity|ethnic)": "it is fixed from birth",
    r"(is )?(black|white|nonwhite|asian|hisp|hispanic)": "it is fixed from birth",
    r"year|wave|period": "it is the time, which nothing causes",
    r"(\w+ )?age( years| yrs| group)?": "it follows from the date of birth",
    rf"({_CALENDAR} )?(built|founded|established|manufactured)( {_CALENDAR})?": "it is fixed at the start",
    r"lat|latitude|lon|lng|longitude|altitude|elevation": "a place does not move",
}
_LAST = {rf"({_CALENDAR} (of )?)?(death|died|dead|survived|deceased)( {_CALENDAR})?": "nothing follows death"}
_STAGES = {
    **dict.fromkeys(("pre", "before", "baseline", "initial", "previous", "prior", "sched", "scheduled", "planned"), -1),
    **dict.fromkeys(("post", "after", "final", "followup"), 1),
}
_WAVES = {"wave", "visit", "week", "month", "year", "day", "round", "time", "t"}
_NEARLY_ALL, _FEWEST_ROWS = 0.99, 10


class Precedence(NamedTuple):
    earlier: Attribute
    later: Attribute
    reason: str


def why_first(attribute: Attribute) -> str:
    return _reason(attribute, _FIRST)


def why_last(attribute: Attribute) -> str:
    return _reason(attribute, _LAST)


def precedences(schema: Schema, dataset: Dataset | None) -> list[Precedence]:
    """Those by dates first. None goes against one before it."""
    found: dict[frozenset[Attribute], Precedence] = {}
    for each in (*(_by_dates(dataset) if dataset else ()), *_by_stages(schema)):
        if not why_first(each.later) and not why_last(each.earlier):
            found.setdefault(frozenset(each[:2]), each)
    return list(found.values())


def _reason(attribute: Attribute, patterns: dict[str, str]) -> str:
    name = " ".join(words(attribute.name))
    return next((f"by its name, {why}" for pattern, why in patterns.items() if re.fullmatch(pattern, name)), "")


def _by_dates(dataset: Dataset) -> Iterator[Precedence]:
    """Each date beside the others of its row, and of the one row that it refers to."""
    schema, walks = dataset.schema.timeless, Walks(dataset)
    units = {each: unit for each in schema.attributes if (unit := _unit_of_time(dataset, each))}
    for own in sorted(units):
        for variable in schema.variables(own.item, schema.hops):
            other, path = variable.attribute, variable.path
            if other != own and units.get(other) == units[own] and schema.is_to_one(path):
                values = dataset.columns[other].values
                total, count = walks.sums(path, np.column_stack([np.nan_to_num(values), np.isfinite(values)])).T
                gaps = (dataset.columns[own].values - total)[(count > 0.5) & np.isfinite(dataset.columns[own].values)]
                for sign, pair in ((1, (other, own)), (-1, (own, other))) if len(gaps) >= _FEWEST_ROWS else ():
                    if (share := np.mean(sign * gaps >= 0)) >= _NEARLY_ALL and np.mean(sign * gaps > 0) > 0.1:
                        yield Precedence(*pair, f"its date is no later in {share:.1%} of {len(gaps):,} rows")


def _unit_of_time(dataset: Dataset, attribute: Attribute) -> str:
    """Numbers such as 1993 or 930101 can be compared with those whose name has the same word."""
    if attribute in dataset.dates:
        return "days"
    is_large = not dataset.columns[attribute].levels and np.nanmedian(dataset.columns[attribute].values) > 1000
    return next((word for word in ("date", "year") if is_large and word in words(attribute.name)), "")


def _by_stages(schema: Schema) -> Iterator[Precedence]:
    """Names that differ only in a word such as `pre`, in a year, or in the number of a wave."""
    series = defaultdict(list)
    for attribute in schema.attributes:
        parts = words(re.sub(r"(?i)^(pre|post)(?=test|score|treat|op)", r"\1_", attribute.name))
        series[attribute.item, "stage", *parts].append((0, attribute))
        for at, word in enumerate(parts):
            rest = (*parts[:at], *parts[at + 1 :])
            if word in _STAGES:
                series[attribute.item, "stage", *rest].append((_STAGES[word], attribute))
            elif re.fullmatch(r"(19|20)\d\d", word) or (word.isdecimal() and at and parts[at - 1] in _WAVES):
                series[attribute.item, "wave", *rest].append((int(word), attribute))
    for members in series.values():
        for at, (step, earlier) in enumerate(ordered := sorted(members)):
            for later in (each for its, each in ordered[at:] if its > step):
                yield Precedence(earlier, later, "by their names, it was measured first")

"""Draws orders of the attributes, each with the chance that its score gives it.

An order's weight is the product over the families of the total weight of the sets of causes that it allows
(Friedman and Koller, 2003). Orders of few attributes are drawn exactly, from sums over all sets that an order can
start with. Orders of more are found by annealing a population of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relfci_asp.statistics.ordering.families import Floats

Numbers = NDArray[np.intp]

MOST_FOR_EXACT = 17
_EXACT_DRAWS, _POPULATION = 4000, 200
_HEATS = np.concatenate([np.geomspace(1e-3, 1, 24), np.ones(4)])  # the powers of the weights


class Term(NamedTuple):
    """A family, with its attributes given by number."""

    effect: int
    causes: Numbers
    totals: Floats

    def allowed(self, times: Floats) -> Numbers:
        """For each order, the set of the causes that come before the effect."""
        return (times[:, self.causes] < times[:, [self.effect]]) @ (1 << np.arange(len(self.causes)))


def draw_orders(count: int, terms: Sequence[Term]) -> Floats:
    """A row for each order, with a time for each attribute."""
    if not terms:
        return np.random.default_rng(0).random((_EXACT_DRAWS, count))
    draw = _draw_exactly if count <= MOST_FOR_EXACT else _anneal
    return draw(count, terms, np.random.default_rng(0))


def _draw_exactly(count: int, terms: Sequence[Term], random: np.random.Generator) -> Floats:
    sets, bits = np.arange(1 << count), 1 << np.arange(count)
    following = np.zeros((count, len(sets)))  # the log weight of an attribute that comes right after a set
    for term in terms:
        allowed = np.zeros(1, dtype=np.intp)
        for attribute in range(count):
            allowed = np.concatenate([allowed, allowed + (1 << np.flatnonzero(term.causes == attribute)).sum()])
        following[term.effect] += term.totals[allowed]
    starting = np.zeros(len(sets))  # the log weight of all orders of a set

    def by_last(some: Numbers) -> Floats:
        before = some[:, None] ^ bits
        return np.where(some[:, None] & bits, starting[before] + following[np.arange(count), before], -np.inf)

    sizes = np.bitwise_count(sets)
    for size in range(1, count + 1):
        starting[sizes == size] = special.logsumexp(by_last(sets[sizes == size]), axis=1)
    times, left = np.zeros((_EXACT_DRAWS, count)), np.full(_EXACT_DRAWS, sets[-1])
    for time in reversed(range(count)):
        last = _choose(by_last(left), random)
        times[np.arange(_EXACT_DRAWS), last] = time
        left ^= bits[last]
    return times


def _anneal(count: int, terms: Sequence[Term], random: np.random.Generator) -> Floats:
    """Each round raises the power of the weights, resamples the orders by it, and moves every attribute afresh."""
    times = random.random((_POPULATION, count))
    movers = [_Mover(attribute, terms) for attribute in range(count)]
    for heat, rise in zip(_HEATS, np.diff(_HEATS, prepend=0)):
        allowed = np.column_stack([term.allowed(times) for term in terms])
        shares = special.softmax(rise * sum(term.totals[allowed[:, at]] for at, term in enumerate(terms)))
        kept = np.searchsorted(np.cumsum(shares), (np.arange(_POPULATION) + random.random()) / _POPULATION)
        times, allowed = (each[kept.clip(max=_POPULATION - 1)] for each in (times, allowed))
        for mover in movers:
            mover.move(times, allowed, heat, random)
    return times


class _Mover:
    """Draws one attribute's time given all the others: only its place among its neighbours matters."""

    def __init__(self, attribute: int, terms: Sequence[Term]) -> None:
        self._attribute, self._terms = attribute, terms
        self._own = [at for at, term in enumerate(terms) if term.effect == attribute]
        self._fed = np.array([at for at, term in enumerate(terms) if attribute in term.causes], dtype=np.intp)
        self._effects = np.array([terms[at].effect for at in self._fed], dtype=np.intp)
        self._near = np.unique(np.concatenate([self._effects, *(terms[at].causes for at in self._own)]))
        self._own_bits = [np.array([_bits(terms[at], each) for each in self._near], dtype=np.intp) for at in self._own]
        self._fed_bits = np.array([_bits(terms[at], attribute) for at in self._fed], dtype=np.intp)

    def move(self, times: Floats, allowed: Numbers, heat: float, random: np.random.Generator) -> None:
        rows = np.arange(len(times))
        order = np.argsort(times[:, self._near], axis=1)
        bounds = np.column_stack([np.zeros(len(rows)), times[rows[:, None], self._near[order]], np.ones(len(rows))])
        lost = np.zeros(order.shape)  # by coming after each neighbour
        for at, bits, place in zip(self._fed, self._fed_bits, np.searchsorted(self._near, self._effects)):
            totals = self._terms[at].totals
            lost[:, place] += totals[allowed[:, at] | bits] - totals[allowed[:, at] & ~bits]
        scores = -_running(lost[rows[:, None], order])
        own_sets = [_running(bits[order]) for bits in self._own_bits]
        for at, sets in zip(self._own, own_sets):
            scores += self._terms[at].totals[sets]
        with np.errstate(divide="ignore"):
            place = _choose(heat * scores + np.log(np.diff(bounds)), random)
        times[:, self._attribute] = time = random.uniform(bounds[rows, place], bounds[rows, place + 1])
        for at, sets in zip(self._own, own_sets):
            allowed[:, at] = sets[rows, place]
        before = time[:, None] < times[:, self._effects]
        allowed[:, self._fed] = allowed[:, self._fed] & ~self._fed_bits | before * self._fed_bits


def _bits(term: Term, attribute: int) -> int:
    return int((1 << np.flatnonzero(term.causes == attribute)).sum())


def _running(values: NDArray) -> NDArray:
    """Each row's running totals, from 0 on."""
    totals = np.zeros((len(values), values.shape[1] + 1), dtype=values.dtype)
    np.cumsum(values, axis=1, out=totals[:, 1:])
    return totals


def _choose(log_weights: Floats, random: np.random.Generator) -> Numbers:
    """One column of each row, by its weight."""
    totals = np.exp(log_weights - log_weights.max(axis=1, keepdims=True)).cumsum(axis=1)
    return np.asarray((totals <= random.random((len(totals), 1)) * totals[:, -1:]).sum(axis=1))

"""The error that bad input raises, and helpers that word it."""

import difflib
import importlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class MissingPackageError(InputError):
    """An optional dependency is not installed."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


@contextmanager
def noted(notes: Callable[[], Iterable[str]]) -> Iterator[None]:
    """Add the notes so far to any InputError raised inside, since they may explain it."""
    try:
        yield
    except InputError as error:
        error.__notes__ = list(dict.fromkeys([*notes(), *getattr(error, "__notes__", ())]))
        raise


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """An error for a name that is not among `known`, with the nearest match or the choices."""
    choices = sorted(known)
    by_folded_case = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(str(name).casefold(), by_folded_case, n=1)
    if close:
        return InputError(f"unknown {kind} {name!r}; did you mean {by_folded_case[close[0]]!r}?")
    listed = ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")
    return InputError(f"unknown {kind} {name!r}; " + (f"choose from {listed}" if choices else "there is none"))


def optional_module(name: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MissingPackageError(
            f"{purpose} needs the package {name.partition('.')[0]}: "
            f'install the extra "{extra}" (in a clone: pip install ".[{extra}]")'
        ) from None

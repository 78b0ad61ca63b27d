"""CPU time and peak memory."""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

_Value = TypeVar("_Value")


def timed(function: Callable[..., _Value], *arguments: Any, **keywords: Any) -> tuple[_Value, float]:
    """A call's value and its CPU seconds."""
    start = time.process_time()
    value = function(*arguments, **keywords)
    return value, time.process_time() - start


def peak_megabytes() -> int:
    """Of this process so far, the interpreter and the input included."""
    import resource

    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def in_fresh_process(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """So that the peak memory and the caches are one measurement's own."""
    import loky

    with loky.ProcessPoolExecutor(1) as fresh:
        return fresh.submit(function, *arguments).result()  # type: ignore[no-any-return]

"""Runs clingo on a user's rules in a child process, since nothing else can stop a grounder that runs away."""

import atexit
import contextlib
import faulthandler
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from relfci_asp.errors import InputError

SECONDS = 30
GIGABYTES = 2

_Value = TypeVar("_Value")
_children: dict[int, "subprocess.Popen[bytes]"] = {}  # by the id of the process that started it
_lock = threading.Lock()


class RunawayError(InputError):
    """The rules went past the limit of time or memory."""


def guarded(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """Call a function in the child, which is kept for later calls."""
    with _lock:
        child = _children.get(os.getpid()) or _start()
        assert child.stdin and child.stdout
        try:
            pickle.dump((SECONDS, function, arguments), child.stdin)
            child.stdin.flush()
            failure, value = pickle.load(child.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            _stop()
            raise RunawayError(
                f"the rules were stopped at the limit of {SECONDS} seconds or {GIGABYTES} GB for one solve; "
                "look for a rule that builds ever larger terms or numbers"
            ) from None
        except BaseException:
            _stop()  # its answer would be taken for that of the next call
            raise
    if failure is not None:
        raise InputError(failure)
    return value  # type: ignore[no-any-return]


def _start() -> "subprocess.Popen[bytes]":
    code = f"import sys; sys.path[:] = {list(map(str, sys.path))!r}; import {__name__} as guard; guard.serve()"
    child = _children[os.getpid()] = subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    return child


@atexit.register
def _stop() -> None:
    if child := _children.pop(os.getpid(), None):
        child.kill()
        with contextlib.suppress(OSError):
            child.communicate()


def serve() -> None:
    """The child's loop. It ends with its parent's pipe, or by itself at a limit."""
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system limits memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (GIGABYTES << 30, GIGABYTES << 30))
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        seconds, function, arguments = pickle.load(sys.stdin.buffer)
        faulthandler.dump_traceback_later(seconds, exit=True)
        reply: tuple[str | None, Any]
        try:
            reply = (None, function(*arguments))
        except InputError as error:
            reply = (str(error), None)
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()

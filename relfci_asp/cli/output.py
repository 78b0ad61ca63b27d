"""Results go to standard output or a file, and notes to standard error."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from relfci_asp.errors import InputError
from relfci_asp.files import write_atomically


def check_target(path: str | None, *inputs: str | None) -> None:
    """Refuse before a long run an output that cannot be written, or that would replace one of the inputs."""
    if path is None:
        return
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {target.parent} does not exist")
    in_source = any(each and os.path.isdir(each) and target.parent.samefile(each) for each in inputs)
    if in_source and target.suffix.lower() in (".csv", ".tsv"):
        raise InputError(f"{path}: the next run would read it as one of the tables; write it to another folder")
    if target.is_file() and any(each and os.path.exists(each) and target.samefile(each) for each in inputs):
        raise InputError(f"{path}: is also an input, and would be lost; name another file")


def emit(content: str | bytes, path: str | None = None) -> None:
    if path is not None:
        write_atomically(path, content)
        note([f"Wrote {path}"])
    elif isinstance(content, bytes) and sys.stdout.isatty():
        raise InputError("a PNG cannot be shown on a terminal; name a file with -o")
    else:
        sys.stdout.buffer.write(content if isinstance(content, bytes) else content.encode())
        sys.stdout.flush()


def note(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(sentence, file=sys.stderr)

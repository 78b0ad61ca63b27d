"""A folder for the files that a run needs while it lasts, and the workers that may read them."""

import errno
import os
import shutil
import tempfile
from pathlib import Path

from relfci_asp.errors import InputError
from relfci_asp.parallel import Workers


class Scratch:
    """The folder is made when first needed, and goes when the block ends, however it ends.

    With `last_resort`, tables stay in memory up to the limits, and not only while that is quicker.
    """

    def __init__(self, workers: Workers, last_resort: bool = False) -> None:
        self.workers, self.last_resort = workers, last_resort
        self._folder: Path | None = None

    @property
    def folder(self) -> Path:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="relfci-"))
        return self._folder

    def __enter__(self) -> "Scratch":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._folder is not None:
            shutil.rmtree(self._folder, ignore_errors=True)


def is_out_of_space(error: BaseException) -> bool:
    """DuckDB and Arrow give the cause only as text."""
    causes = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return getattr(error, "errno", None) in causes or any(os.strerror(each) in str(error) for each in causes)


def out_of_space() -> InputError:
    return InputError(
        f"{tempfile.gettempdir()}: the disk is full. Large tables need scratch files of about twice their size in "
        "memory; free some space, or set TMPDIR to a folder on a larger disk"
    )

"""Progress bars on standard error, shown only on a terminal and only once a run proves long."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(label: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar by a count."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, unit=f" {unit}", total=total, delay=1, leave=False) as bar:
        yield bar.update

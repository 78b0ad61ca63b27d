"""Numbers that stand for "no value", such as -99 or 9999."""

import re

import numpy as np

from relfci_asp.sources.columns.spellings import Floats

_CODE = re.compile(r"-(?:[1-9]|9+[6-9]|77+|88+)|9+[6-9]|777+|888+")
_FEWEST_OTHERS = 20


def missing_codes(values: Floats) -> list[float]:
    """The outermost values that look like codes, repeat, and lie further from the rest than the rest is wide."""
    codes: list[float] = []
    rest = values[~np.isnan(values)]
    for outermost in (np.min, np.max):
        run: list[float] = []  # 97, 98 and 99 may stand together
        inner = rest
        while len(inner) and (code := float(outermost(inner))).is_integer() and _CODE.fullmatch(f"{code:.0f}"):
            run.append(code)
            inner = inner[inner != code]
            if len(inner) >= _FEWEST_OTHERS and len(rest) - len(inner) > 1:
                # The other side may hold codes too, so the width is taken from the middle of the rest.
                edge, middle = outermost(inner), np.median(inner)
                if inner.min() < inner.max() and abs(code - edge) > max(2 * abs(edge - middle), 4):
                    codes, rest, run = codes + run, inner, []
    return codes

"""Rule files: the shipped ones or a user's, checked before use."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from relfci_asp.engine import solver
from relfci_asp.engine.facts import PREDICATES
from relfci_asp.engine.guard import guarded
from relfci_asp.errors import InputError, located, unknown
from relfci_asp.files import PathLike, make_folder, read_text, write_atomically

_Value = TypeVar("_Value")

FCI_RULES = ("r4", "r5", "r6", "r7", "r8", "r9", "r10")
# The order of the paper. Where two proofs of a mark are equally short, the earlier rule is credited.
ORIENTATION_RULES = (
    *("time", "knowledge", "exogenous", "cd", "rbo", "knc", "ca", "mr3", *FCI_RULES),
    *("separator", "sufficiency", "acyclicity", "exact"),
)
# These judge the marks of the others, and derive none.
GRADING_RULES = ("confidence", "sorting")
# What a folder copied from format 1 lacks, and what follows from that.
_SINCE_FORMAT_1 = {
    "confidence": "on data the shipped one is used",
    "consistency": "a chain of causes may contradict an arrowhead",
    "effects": "the shipped one identifies effects",
    "exogenous": "exogenous in the knowledge only guides the search, and gives no tail",
    "sorting": "an edge across a sorted link may get a tail",
    "time": "the order of rows in time is ignored",
}
_GIVEN_AS_FACTS = "".join(f"#defined {predicate}. " for predicate in PREDICATES)
_COMMENT_OR_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"|%\*.*?\*%|%[^\n]*', re.DOTALL)
# Judged on the raw text: clingo's comments nest, and a check that read them differently could be slipped past.
_OUTSIDE_CODE = re.compile(r"#\s*(script|include)\b")


class RuleFile(NamedTuple):
    name: str  # without .lp
    text: str

    @property
    def summary(self) -> str:
        first = self.text.lstrip().partition("\n")[0]
        return first.lstrip("%* ") if first.startswith("%") else ""


@dataclass(frozen=True)
class Rules:
    """The text of some rule files, so that it can travel to other processes and machines."""

    files: tuple[RuleFile, ...]
    folder: str | None = None  # None for the shipped rules
    notes: tuple[str, ...] = ()

    @cached_property
    def text(self) -> str:
        return "".join(f"#program base.\n{file.text}\n" for file in self.files)

    def file(self, name: str) -> RuleFile:
        wanted = name.strip().lower().removesuffix(".lp")
        for file in self.files:
            if file.name.lower() == wanted:
                return file
        raise unknown("rule", name, (file.name for file in self.files))

    def without(self, names: Iterable[str]) -> "Rules":
        gone = {self.file(name).name for name in ([names] if isinstance(names, str) else names)}
        return replace(self, files=tuple(file for file in self.files if file.name not in gone))

    def including(self, name: str) -> "Rules":
        """A folder that lacks a file which the results need borrows the shipped one."""
        if any(file.name == name for file in self.files):
            return self
        return replace(self, files=(*self.files, _shipped().file(name)))

    def run(self, function: Callable[..., _Value], *arguments: Any) -> _Value:
        """Make a call to clingo: within limits, and in another process, if the rules are a user's."""
        if self.folder is None:
            return function(*arguments)
        with located(self.folder):
            return guarded(function, *arguments)


def shipped_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    return package / "encodings" if (package / "encodings").is_dir() else package.parent / "encodings"


def load_rules(folder: PathLike | None = None) -> Rules:
    """Every .lp file in a folder, or the shipped rules."""
    if folder is None:
        return _shipped()
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: not a folder; the rules are a folder of .lp files (see: relfci rules copy)")
    paths = _rule_paths(Path(folder))
    if not paths:
        raise InputError(f"{folder}: the folder holds no .lp file")
    rules = Rules(tuple(_checked(path) for path in paths), str(folder))
    undefined = rules.run(solver.undefined_atoms, _GIVEN_AS_FACTS + rules.text)
    notes = [f"{folder}: no rule or fact defines {atom}; is it misspelt?" for atom in undefined]
    names = {path.stem for path in paths}
    lacking = [f"{name}.lp ({so})" for name, so in _SINCE_FORMAT_1.items() if name not in names]
    if lacking and "marks" in names:
        notes.append(f"{folder} lacks these shipped rules, which relfci rules show prints: {'; '.join(lacking)}.")
    return replace(rules, notes=tuple(notes))


def list_rules(folder: PathLike | None = None) -> dict[str, str]:
    """The text of each rule file by its name: the shipped ones, or those in a folder."""
    return dict(load_rules(folder).files)


def copy_rules(folder: PathLike) -> list[Path]:
    """Write the shipped rules into a folder. Nothing is written if that would replace an edited file."""
    targets = {Path(folder) / f"{file.name}.lp": file.text for file in _shipped().files}
    for path, text in targets.items():
        if path.exists() and read_text(path) != text:
            raise InputError(f"{path}: exists and differs from the shipped rule; choose another folder")
    make_folder(folder)
    for path, text in targets.items():
        write_atomically(path, text)
    return list(targets)


@cache
def _shipped() -> Rules:
    return Rules(tuple(RuleFile(path.stem, read_text(path)) for path in _rule_paths(shipped_folder())))


def _rule_paths(folder: Path) -> list[Path]:
    def order(path: Path) -> tuple[int, str]:
        known = path.stem in ORIENTATION_RULES
        return (ORIENTATION_RULES.index(path.stem) if known else len(ORIENTATION_RULES)), path.name

    found = (path for path in folder.iterdir() if path.suffix.lower() == ".lp" and not path.name.startswith("."))
    return sorted(found, key=order)


def _checked(path: Path) -> RuleFile:
    text = read_text(path)
    with located(path):
        code = _COMMENT_OR_STRING.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)
        if found := _OUTSIDE_CODE.search(text):
            cause = f"#{found[1]} is not allowed in a rule file, even in a comment"
        elif found := re.search(r"[^\t\n -~]", code) or re.search("\0", text):
            cause = f"syntax error, unexpected character {found[0]!r}"
        elif found := re.search(r"@\s*_*[a-z]\w*\s*\(", code):
            cause = "a rule file cannot call script functions"
        if found:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: {cause}")
        guarded(solver.check, text)
    return RuleFile(path.stem, text)

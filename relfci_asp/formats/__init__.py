"""A result as text, pictures, a report, and the forms that other tools read."""

from pathlib import Path

from relfci_asp.documents import document_text
from relfci_asp.errors import InputError, optional_module, unknown
from relfci_asp.files import PathLike
from relfci_asp.formats.text import to_text
from relfci_asp.results.findings import Findings

FORMATS = ("text", "json", "dot", "svg", "png", "html", "csv", "tetrad")
PICTURES = ("dot", "svg", "png")
_ENDINGS = {**{name: name for name in FORMATS}, "txt": "text", "gv": "dot", "htm": "html"}


def format_for(path: PathLike) -> str | None:
    """The format that a file's ending stands for."""
    return _ENDINGS.get(Path(path).suffix.lower().removeprefix("."))


def require(format: str, perspective: str | None = None) -> None:
    """Refuse now what `render` would refuse after a long run."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if perspective is not None and format not in PICTURES:
        raise InputError(f"a perspective can be drawn as {', '.join(PICTURES)}, but not as {format}")
    if format in ("svg", "png"):
        optional_module("pygraphviz", "pictures", f"the format {format}")


def render(findings: Findings, format: str, perspective: str | None = None) -> str | bytes:
    """The result in one of `FORMATS`; only png is bytes. With a perspective, a picture shows that PAAGG."""
    require(format, perspective)
    if format == "json":
        from relfci_asp.results.saved import to_document

        return document_text(to_document(findings), as_json=True)
    return {"text": to_text}[format](findings)

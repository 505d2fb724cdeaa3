"""The report as a list of chapters. To add one, write a module in chapters/ and name it in `CHAPTERS`."""

from collections.abc import Iterator
from importlib import import_module
from itertools import zip_longest
from typing import TypeVar

from msefe.report.blocks import Block, Bullets, Chapter, Heading, Picture, Table, Working
from msefe.report.figures.paint import picture_bytes
from msefe.report.run.context import Report

CHAPTERS = (
    "summary",
    "inputs",
    "design",
    "slices",
    "construction",
    "safety",
    "seismic",
    "explorer",
    "methods",
    "appendix",
)

B = TypeVar("B")


def chapter(report: Report, name: str) -> Chapter:
    """Return one chapter, without its empty tables and lists, or the headings that then stand over nothing."""
    module = import_module(f"msefe.report.run.chapters.{name}")
    blocks = [block for block in module.blocks(report) if not _is_empty(block)]
    pairs = zip_longest(blocks, blocks[1:], fillvalue=Heading(""))
    return Chapter(name, module.TITLE, [a for a, b in pairs if not (isinstance(a, Heading) and isinstance(b, Heading))])


def _is_empty(block: Block) -> bool:
    if isinstance(block, Working):
        return not (block.steps or block.checks)
    return (isinstance(block, Table) and not block.rows) or (isinstance(block, Bullets) and not block.items)


def chapters(report: Report) -> list[Chapter]:
    return [found for name in CHAPTERS if (found := chapter(report, name)).blocks]


def every(kind: type[B], document: list[Chapter]) -> Iterator[B]:
    """Yield the blocks of one kind, from all chapters."""
    return (block for chapter in document for block in chapter.blocks if isinstance(block, kind))


def paint_all(document: list[Chapter]) -> dict[str, tuple[str, bytes]]:
    """Return each picture's kind of file and its content, by its name."""
    kinds = ((picture, "svg" if picture.vector else "png") for picture in every(Picture, document))
    return {picture.name: (kind, picture_bytes(picture.draw, kind)) for picture, kind in kinds}

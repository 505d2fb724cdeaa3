"""A run's report as a document."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from msefe.report.blocks import Chapter, Document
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


def chapter(report: Report, name: str) -> Chapter:
    """Return the chapter of the module with this name in chapters/."""
    module = import_module(f"msefe.report.run.chapters.{name}")
    return Chapter.of(name, module.TITLE, module.blocks(report))


def document(report: Report, chapters: Sequence[str] = CHAPTERS) -> Document:
    """Return the whole report."""
    facts = {
        "Model": report.model.file and Path(report.model.file).name,
        "Code": report.part("design").get("code_title"),
        "Units": f"{report.model.units} ({report.length}, {report.stress}, {report.force})",
        "Program": f"msefe {report.data['version']}",
    }
    return Document(report.title, "Calculation report", facts, [chapter(report, name) for name in chapters])

"""All the files of one run."""

from pathlib import Path

from msefe.folder import replacing
from msefe.report.blocks import Table
from msefe.report.render.html import page
from msefe.report.render.workbook import write_workbook
from msefe.report.run.context import Report
from msefe.report.run.document import chapters, every, paint_all
from msefe.report.text import csv_text
from msefe.report.view.vtu import write_stages
from msefe.results import RunResults


def write_output(results: RunResults, folder: Path) -> Path:
    """Write the output in place of the last run's, and return the report's path."""
    report = Report.of(results)
    with replacing(folder) as staging:
        (staging / "results.json").write_text(results.to_json(), "utf-8")
        document = chapters(report)
        pictures = paint_all(document)
        (staging / "figures").mkdir()
        for name, (kind, content) in pictures.items():
            (staging / "figures" / f"{name}.{kind}").write_bytes(content)
        (staging / "report.html").write_text(page(report, document, pictures), "utf-8")
        write_workbook(report, document, staging / "workbook.xlsx")
        for table in every(Table, document):
            if table.csv:
                # The byte order mark tells Excel that the Greek letters are UTF-8.
                (staging / f"{table.csv}.csv").write_text(
                    csv_text([table.header(), *table.rows]), "utf-8-sig", newline=""
                )
        if report.frames:
            write_stages(report, staging / "vtu")
    return folder / "report.html"

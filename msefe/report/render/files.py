"""The files that every document has: its page, its figures and its CSV tables."""

from pathlib import Path

from msefe.report.blocks import Document, Table
from msefe.report.render.csv import write_csv
from msefe.report.render.html import page, paint_all


def write_document(document: Document, file: Path, figures: Path) -> None:
    """Write the page as `file`, the CSV tables beside it, and the pictures in the folder `figures`."""
    pictures = paint_all(document)
    figures.mkdir(exist_ok=True)
    for name, picture in pictures.items():
        (figures / f"{name}.{picture.kind}").write_bytes(picture.content)
    file.write_text(page(document, pictures), "utf-8")
    for table in document.every(Table):
        if table.csv:
            write_csv(file.with_name(f"{table.csv}.csv"), table.header(), table.rows)

"""The writers, on made-up blocks."""

import subprocess
import sys
import tracemalloc

import pytest

from msefe.report.blocks import (
    Bullets,
    Chapter,
    Column,
    Document,
    Excerpt,
    Heading,
    Lines,
    Listing,
    Paragraph,
    Table,
)
from msefe.report.render.csv import write_csv
from msefe.report.render.files import write_document
from msefe.report.render.html import page
from msefe.report.render.markdown import markdown
from msefe.report.render.terminal import print_blocks
from report.walls import Page

NAME = "<b>[red]a|b\x1b"
SPELLED = "<b>[red]a|b\\x1b"
COLUMNS = [Column(NAME), Column("Load", "kN", 1), Column("Result")]
TABLE = Table(NAME, COLUMNS, [[NAME, 12.345, True], ["", None, False]], csv="loads", excerpt=Excerpt("all.csv", 1200))


def document(*blocks):
    chapters = [Chapter.of("first", "First", blocks), Chapter.of("second", "Second", [Bullets("None", [])])]
    return Document(NAME, "Trial", {"Model": NAME, "Code": None}, chapters)


def test_the_writers_load_nothing_of_models_or_results():
    writers = ", ".join(f"msefe.report.render.{name}" for name in ("files", "markdown", "terminal", "workbook"))
    script = f"import sys, {writers}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "msefe.report.render.html" in loaded
    assert [name for name in loaded if name.startswith(("msefe.report.run", "msefe.model", "msefe.analysis"))] == []


def test_a_chapter_drops_what_is_empty_and_the_headings_over_it():
    kept = [Heading("Kept"), Paragraph("Text")]
    blocks = [Heading("Dropped"), Table("No rows", COLUMNS, []), *kept, Heading("Last"), Bullets("No items", [])]
    assert Chapter.of("name", "Title", blocks).blocks == kept


def test_a_page_shows_every_block_with_its_text_as_text():
    folded = Table(NAME, COLUMNS, TABLE.rows, folded=True)
    blocks = [Paragraph(NAME), Lines([NAME, NAME]), Listing(NAME), Bullets("", [NAME]), TABLE, folded]
    shown = Page(page(document(*blocks), {}))
    tags = [tag for tag, _ in shown.tags]
    assert shown.text.count(SPELLED) == 3 + 5 + 2 * 3  # the title block, the text, and each table
    assert "b" not in tags and {"br", "pre", "details"} < set(tags)
    assert "12.3 ✓ OK – ✗ FAILS 1200 more rows are in all.csv" in shown.text
    assert ("a", {"href": "all.csv"}) in shown.tags
    assert tags.count("section") == 1 and "Second" not in shown.text and "Code" not in shown.text


def test_a_table_that_names_a_csv_file_is_written_unrounded_with_a_byte_order_mark(tmp_path):
    write_document(document(TABLE), tmp_path / "page.html", tmp_path / "figures")
    lines = (tmp_path / "loads.csv").read_text("utf-8").splitlines()
    assert lines == [f"\ufeff{SPELLED},Load (kN),Result", f"{SPELLED},12.345,True", ",,False"]


def test_csv_rows_are_not_held_in_memory(tmp_path):
    tracemalloc.start()
    write_csv(tmp_path / "long.csv", ["case", "note"], ([n, f"{n:0200}"] for n in range(20_000)))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < (tmp_path / "long.csv").stat().st_size / 4


def test_the_terminal_prints_text_as_text_and_says_what_it_leaves_out(capsys):
    long = "word " * 40 + "end"
    print_blocks([Lines([long]), TABLE, Table("Hidden", COLUMNS, TABLE.rows, page=False)], NAME)
    out = capsys.readouterr().out
    assert out.startswith(f"{SPELLED}\n\n{long}\n\n")
    assert out.count(SPELLED) == 4 and "Hidden" not in out
    assert out.endswith("and 1,200 more rows in all.csv\n")


@pytest.mark.parametrize("columns", ["40", "80"])
def test_a_narrow_terminal_never_splits_a_number(capsys, monkeypatch, columns):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", columns)
    print_blocks([Table("Wide", [Column("x", decimals=4)] * 12, [[1234.5678] * 12])])
    assert capsys.readouterr().out.count("1234.5678") == 12


@pytest.mark.parametrize("columns", [60, 80])
def test_a_tables_text_wraps_to_fit_the_terminal(capsys, monkeypatch, columns):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", str(columns))
    titles = [Column("Method"), Column("Remark"), Column("Interval", formatted=True)]
    print_blocks([Table("Wide", titles, [["Morgenstern-Price", "word " * 30, "0.0012 to 0.0034"]])])
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= columns
    assert out.count("word") == 30 and "Morgenstern-Price" in out and "0.0012 to 0.0034" in out


def test_markdown_makes_a_section_of_each_table():
    table = Table("Loads", [Column("Name"), Column("Load", "kN", 1)], [["a|b", 12.345]])
    assert markdown("Page", [Lines(["One.", "Two."]), table]).splitlines() == [
        *("# Page", "", "One.", "Two.", "", "## Loads", ""),
        *("| Name | Load (kN) |", "| --- | --- |", "| a\\|b | 12.3 |"),
    ]

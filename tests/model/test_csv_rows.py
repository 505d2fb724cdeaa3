import pytest

from msefe.errors import InputError
from msefe.model.reading.csv_rows import decimal_mark, number, read_csv


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return read_csv(tmp_path / "t.csv")


def cells(table):
    return [[table.with_decimal_point(cell) for cell in row.cells] for row in table.rows]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('name, phi,length\r\n"grün, wet",30.5,4.5 m\r\n', "utf-8-sig"),
        ("name;phi;length\ngrün, wet;30,5;4,5 m\n", "cp1252"),
        ("name\tphi\tlength\r\ngrün, wet\t30,5\t4,5 m\r\n", "utf-16"),
        ("sep=;\nname;phi;length;;\n;;;;\ngrün, wet;30.5;4.5 m;;\n", "utf-8"),
        ('"sep=:"\nname:phi:length\ngrün, wet:30,5:4,5 m', "utf-8"),
    ],
)
def test_same_cells_however_the_table_is_saved(tmp_path, text, encoding):
    assert cells(read(tmp_path, text, encoding)) == [["name", "phi", "length"], ["grün, wet", "30.5", "4.5 m"]]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("a;b\n1\n", [["a;b"], ["1"]]),
        ("a\nx;y\n", [["a"], ["x;y"]]),
        ('a\n"[1, 2]"\n', [["a"], ["[1, 2]"]]),
        ("a\n1,2\n", [["a"], ["1", "2"]]),
        ("a,b\n1\n", [["a", "b"], ["1"]]),
        ("a;b,c\n1;2,3\n", [["a;b", "c"], ["1;2", "3"]]),
        ("a;b;c\n1;2\n", [["a", "b", "c"], ["1", "2"]]),
        ("a;b\n[1,2];1,2,3\n", [["a", "b"], ["[1,2]", "1,2,3"]]),
        ("", []),
    ],
)
def test_the_comma_is_the_delimiter_unless_another_fits_better(tmp_path, text, rows):
    assert cells(read(tmp_path, text)) == rows


def test_rows_know_their_place_in_the_spreadsheet_and_in_the_file(tmp_path):
    rows = read(tmp_path, 'sep=,\na,b\n\n"two\nlines",1\n2,3\n').rows
    assert [(row.number, row.line) for row in rows] == [(2, 2), (4, 5), (5, 6)]


def test_a_quote_left_open_in_a_long_file_is_refused_with_its_line(tmp_path):
    with pytest.raises(InputError, match=r"t\.csv: line \d+: is not CSV"):
        read(tmp_path, 'a,b\n"1,2\n' + "3,4\n" * 50_000)


@pytest.mark.parametrize("row", ["1,234;5", "1,234 kPa;0.5", "1.234;0,5", "−1,234;0.5"])
def test_a_table_refuses_a_mark_that_may_part_thousands(tmp_path, row):
    with pytest.raises(ValueError, match="could be a decimal or over a thousand"):
        cells(read(tmp_path, f"a;b\n{row}"))


@pytest.mark.parametrize("row", ["1,234;0,5", "1.234;0.5"])
def test_another_cell_can_prove_the_decimal_mark(tmp_path, row):
    assert cells(read(tmp_path, f"a;b\n{row}"))[1] == ["1.234", "0.5"]


def test_a_comma_before_three_digits_is_never_guessed():
    assert number("1,234", decimal_mark(["1,234", "0,5"])) == 1.234
    assert number("1,234", decimal_mark(["1,234", "12.5"])) == 1234
    assert number("1.234,5", None) == number("1 234.5", None) == 1234.5
    with pytest.raises(ValueError, match="could be"):
        number("1,234", decimal_mark(["1,234", "12"]))

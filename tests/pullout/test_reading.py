import openpyxl
import pytest

from msefe.calibration.measurements import read_measurements
from msefe.errors import InputError
from msefe.model.units import FT, INCH, LB

PLAIN = """sigma_v_kPa,load_kN,width_mm,embedment_m,wire_diameter_mm,transverse_spacing_mm
6.0,5.1,50.8,1.219,9.5,304.8
26.1,14.3,50.8,1.219,9.5,304.8
52.6,23.86,50.8,1.219,9.5,304.8
"""
HEAD, *LINES = PLAIN.splitlines()
NUMBERS = [[float(cell) for cell in line.split(",")] for line in LINES]
EXPECTED = [x for s, P, w, Le, d, St in NUMBERS for x in (P, s, w / 1e3, Le, d / 1e3, St / 1e3)]
US_SIZES = (LB / FT**2, LB, 1e3 * INCH, FT, 1e3 * INCH, 1e3 * INCH)
US = "σv (psf);Pullout load [lb];Width, in;Le (ft);d (in);St (in)\n" + "\n".join(
    ";".join(f"{x / size:,.9f}" for x, size in zip(row, US_SIZES, strict=True)) for row in NUMBERS
)


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return read_measurements(tmp_path / "t.csv", **options)


def values(table):
    return [x for test in table.tests for x in test[3:9]]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN.replace(",", ";").replace(".", ","), "utf-8-sig"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        ("Prüfbericht, Nr. 7; März\n\n" + PLAIN.replace("sigma_v_kPa", "Normal stress (kN/m²)"), "cp1252"),
        (PLAIN.upper().replace("\n", "\n\n,,,,,\n"), "utf-8"),
        ("\n".join(f"x,{line},y" for line in PLAIN.splitlines()), "utf-8"),
        (PLAIN.replace(HEAD, "Stress,Load,Width,Length,Diameter,Spacing\nkPa,kN,mm,m,mm,mm"), "utf-8"),
        (PLAIN.replace(HEAD, f"{HEAD}\nkPa,kN,mm,m,mm,mm"), "utf-8"),
        ("sep=;\n" + PLAIN.replace(",", ";"), "utf-8"),
        (US, "utf-8"),
    ],
)
def test_same_tests_however_the_table_is_saved(tmp_path, text, encoding):
    assert values(read(tmp_path, text, encoding)) == pytest.approx(EXPECTED)


def test_workbook_and_its_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover page"])
    for name in ("SI", "Copy"):
        sheet = book.create_sheet(name)
        for row in [["Report 7"], [], HEAD.split(","), *NUMBERS]:
            sheet.append(row)
        book.save(tmp_path / f"{name}.xlsx")
    table = read_measurements(tmp_path / "SI.xlsx")
    assert (values(table), table.tests[0].row) == (pytest.approx(EXPECTED), 4)
    with pytest.raises(InputError, match="--sheet"):
        read_measurements(tmp_path / "Copy.xlsx")
    assert len(read_measurements(tmp_path / "Copy.xlsx", sheet="Copy").tests) == 3


def test_no_row_is_passed_over_in_silence(tmp_path):
    table = read(tmp_path, f"Title\n{PLAIN}{HEAD}\nSigned by the laboratory\nMean,14,50.8,1.2,9.5,304.8\n")
    said = " ".join(table.passed_over + table.warnings).lower()
    assert len(table.tests) == 3
    assert all(f"row {row}" in said for row in (1, 6, 7, 8))


def test_peak_load_is_taken_only_when_asked_for(tmp_path):
    peak = PLAIN.replace("load_kN", "P_peak_kN")
    with pytest.raises(InputError, match="row 1: the column for the pullout load"):
        read(tmp_path, peak)
    assert values(read(tmp_path, peak, load="p_peak_kn")) == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("14.3", "n/a", "row 3, column load_kN: 'n/a' is not a number"),
        ("14.3", "nan", "row 3, column load_kN: 'nan' is not a number"),
        ("14.3", "", "row 3, column load_kN: is empty"),
        ("14.3", "-14.3", "row 3, column load_kN: -14.3 cannot be"),
        ("14.3", "14,3", "row 3, column 7: has 7 cells"),
        ("width_mm", "width_m", "row 2, column width_m: 50.8 cannot be"),
        ("width_mm", "width", "row 1, column width: names no unit"),
        ("embedment_m", "other", "row 1: the column for the embedded length is missing"),
        (HEAD, f"{HEAD}\npsf,kN,mm,m,mm,mm", "row 2, column sigma_v_kPa: gives the unit 'psf'"),
    ],
)
def test_names_the_row_and_the_column(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, PLAIN.replace(old, new))

"""What `msefe verify` prints and how it exits, on made-up cases."""

import pytest
from typer.testing import CliRunner

from msefe.cli.app import app
from msefe.verify import design
from msefe.verify.rows import Disagreement, Row

LISTED = Disagreement("The source rounds.", 1.2, 1.3)
OUTSIDE = "MISS: outside 1.2 to 1.3, the range of its listed disagreement"


@pytest.mark.parametrize(
    ("ours", "disagreement", "result", "status"),
    [
        (1.0, None, "agrees", 0),
        (1.25, None, "MISS", 1),
        (None, None, "MISS", 1),
        (1.0, LISTED, "agrees", 0),
        (1.25, LISTED, "differs, within 1.2 to 1.3: The source rounds.", 0),
        (1.0, Disagreement("It wavers.", 0.8, 1.3), "differs, within 0.8 to 1.3: It wavers.", 0),
        (1.15, LISTED, OUTSIDE, 1),
        (1.35, LISTED, OUTSIDE, 1),
        (float("nan"), LISTED, OUTSIDE, 1),
        (None, LISTED, OUTSIDE, 1),
    ],
)
def test_a_figure_outside_its_ranges_misses(monkeypatch, ours, disagreement, result, status):
    def case():
        yield Row("A wall", "factor", "A book", 1.0, ours, 0.9, 1.1, disagreement)

    monkeypatch.setattr(design, "CASES", (case,))
    ran = CliRunner().invoke(app, ["verify", "--only", "design", "--markdown"])
    assert ran.exit_code == status
    assert ran.stdout.endswith(f"| {result} |\n")
    assert f"{status} missed." in ran.stdout

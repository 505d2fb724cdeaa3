"""The page and the terminal's summary of a pullout calibration, from its exported results."""

from collections.abc import Iterator

from msefe.report.blocks import Block, Bullets, Chapter, Data, Document, Lines, Listing, Paragraph
from msefe.report.pullout import figures, tables
from msefe.version import VERSION

EXPLANATION = (
    "Bias is measured over calculated load. Left out is the bias of each test against a fit to the others. Taylor "
    "accepts a model whose calculated load follows the measured one (p load under 0.05) and whose bias does not follow "
    "it (p bias over 0.05). Error is the root mean square of ln(bias), left out for the fits; it sets the rank."
)


def terminal_blocks(data: Data) -> Iterator[Block]:
    """Yield what was read, the ranking, and the fits that are written for a wall."""
    read = f"{len(data['tests'])} tests, read from the columns {', '.join(data['columns'].values())}."
    yield Paragraph(" ".join([read, *data["passed_over"]]))
    yield tables.ranking("Ranking", data["models"])
    yield tables.chosen_fits(data)
    yield from _notes(data)
    yield Lines([f"Warning: {text}" for text in data["warnings"]])


def document(data: Data, tests_file: str) -> Document:
    """Return the whole report, with its CSV tables."""
    ranking = tables.ranking("", data["models"])
    chapters = [
        Chapter.of("summary", "Summary", _summary(data)),
        Chapter.of("ranking", "Ranking", [ranking, *_notes(data), tables.models_csv(data)]),
        Chapter.of("factor", "F against depth", figures.factor_pictures(data)),
        Chapter.of("loads", "Measured against calculated load", [figures.loads(data), tables.calculated_csv(data)]),
        Chapter.of("bias", "Bias", [figures.bias(data)]),
        Chapter.of("configurations", "Each configuration", _configurations(data)),
        Chapter.of("wall", "For a wall", [Listing(data["fragment"])]),
        Chapter.of("reading", "How the table was read", [Bullets("", list(_how_read(data)))]),
    ]
    facts = {"Units": data["units"], "Program": f"msefe {VERSION}"}
    return Document(f"Pullout models against {tests_file}", "Pullout calibration", facts, chapters)


def _summary(data: Data) -> Iterator[Block]:
    text = f"{len(data['tests'])} tests in {len(data['configurations'])} configurations."
    if data["ranking"]:
        text += f" The least error is that of {data['models'][data['ranking'][0]]['title']}."
    yield Paragraph(text)
    yield Bullets("Warnings", data["warnings"], alert=True)


def _notes(data: Data) -> Iterator[Block]:
    """Yield what a ranking's columns mean, and what its figures rest on."""
    target = data["reliability"]
    yield Paragraph(EXPLANATION)
    yield Paragraph(
        f"Factor is the resistance factor for a reliability index of {target['beta']:g}, with a load factor of "
        f"{target['load_factor']:g} and a load whose bias is {target['load_bias']:g} with COV {target['load_cov']:g}. "
        "Load and resistance are taken as lognormal. It covers the scatter of these tests, and not that between soils. "
        "Where a model is not accepted, one factor does not give that reliability at every load."
    )
    yield Bullets("Assumptions", data["assumptions"])


def _configurations(data: Data) -> Iterator[Block]:
    for name, configuration in data["configurations"].items():
        title = f"{name}: {configuration['tests']} tests"
        if configuration["chosen"]:
            title += f"; {configuration['chosen']} is written for a wall"
        yield tables.ranking(title, configuration["models"], coefficients=True, folded=len(data["configurations"]) > 1)


def _how_read(data: Data) -> Iterator[str]:
    yield f"Columns used: {', '.join(data['columns'].values())}."
    if data["unused_columns"]:
        yield f"Columns not used: {', '.join(data['unused_columns'])}."
    yield from data["passed_over"]

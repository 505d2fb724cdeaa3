"""The summary, page and files of `msefe pullout`, all from its exported results."""

import base64
import json
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from msefe.calibration.calibrate import Calibration
from msefe.calibration.fragment import fragment
from msefe.folder import replacing
from msefe.model.units import FORCE, LENGTH, STRESS, System
from msefe.records import export
from msefe.report.text import MISSING, csv_text, environment, fixed, printable, rounded

Data = Mapping[str, Any]
HEADS = ("Rank", "Model", "Tests", "Bias", "COV", "Left out", "COV", "p load", "p bias", "Accepted", "Error", "Factor")
KEY = (
    "Bias is measured over calculated load. Left out is the bias of each test against a fit to the others. Taylor "
    "accepts a model whose calculated load follows the measured one (p load under 0.05) and whose bias does not follow "
    "it (p bias over 0.05). Error is the root mean square of ln(bias), left out for the fits; it sets the rank."
)


def exported(calibration: Calibration, units: System) -> dict[str, Any]:
    return {"units": units, **export(calibration, units), "fragment": fragment(calibration)}


def as_json(data: Data) -> str:
    return json.dumps(data, indent=1, allow_nan=False)


def ranked_rows(models: Data) -> list[list[str]]:
    """Return the cells under `HEADS`, the best model first."""
    return [
        [
            str(m["rank"] or MISSING), name, str(m["tests"]),
            *(fixed(m[key], 3) for key in ("bias_mean", "bias_cov", "left_out_mean", "left_out_cov")),
            *(fixed(m[key], 3) for key in ("p_correlation", "p_trend")),
            {True: "yes", False: "no", None: MISSING}[m["accepted"]],
            fixed(m["error"], 3), fixed(m["resistance_factor"], 2),
        ]
        for name, m in sorted(models.items(), key=lambda item: item[1]["rank"] or len(models) + 1)
    ]  # fmt: skip


def coefficients_text(model: Data) -> str:
    return ", ".join(f"{name} = {rounded(value, 4)}" for name, value in (model["coefficients"] or {}).items())


def reliability_text(data: Data) -> str:
    r = data["reliability"]
    return (
        f"Factor is the resistance factor for a reliability index of {r['beta']:g}, with a load factor of "
        f"{r['load_factor']:g} and a load whose bias is {r['load_bias']:g} with COV {r['load_cov']:g}. Load and "
        "resistance are taken as lognormal. It covers the scatter of these tests, and not that between soils. "
        "Where a model is not accepted, one factor does not give that reliability at every load."
    )


def summary(data: Data) -> str:
    """Return the text for a terminal."""
    fits = [["Configuration", "Tests", "Fit", "Coefficients", "Factor"]] + [
        [
            printable(name), str(c["tests"]), c["chosen"] or MISSING,
            coefficients_text(c["models"][c["chosen"]]) if c["chosen"] else "", fixed(c["resistance_factor"], 2),
        ]
        for name, c in data["configurations"].items()
    ]  # fmt: skip
    read = f"{len(data['tests'])} tests, read from the columns {', '.join(data['columns'].values())}."
    notes = [KEY, reliability_text(data), *data["assumptions"], *(f"Warning: {text}" for text in data["warnings"])]
    parts = [
        _wrapped(" ".join([read, *data["passed_over"]])),
        _aligned([list(HEADS), *ranked_rows(data["models"])], {1}),
        _aligned(fits, {0, 2, 3}),
        "\n".join(map(_wrapped, notes)),
    ]
    return "\n\n".join(parts)


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), 110, subsequent_indent="  ")


def _aligned(rows: list[list[str]], left: set[int]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(widths[i]) if i in left else cell.rjust(widths[i]) for i, cell in enumerate(row))
        for row in rows
    )


def write(data: Data, title: str, folder: Path) -> None:
    """Write the results, the tables, the figures, the page and the fragment in place of the last run's."""
    from msefe.report.pullout.figures import pictures

    drawn = pictures(data)
    page = environment().get_template("pullout.html")
    html = page.render(
        title=printable(title),
        data=data,
        pictures={name: base64.b64encode(picture).decode() for name, picture in drawn.items()},
        heads=HEADS,
        key=KEY,
        reliability=reliability_text(data),
        ranked_rows=ranked_rows,
        coefficients_text=coefficients_text,
    )
    texts = {
        "results.json": as_json(data),
        "reinforcement.toml": data["fragment"],
        "report.html": html,
        "models.csv": csv_text(_model_rows(data)),
        "calculated.csv": csv_text(_test_rows(data)),
    }
    with replacing(folder, ".msefe-pullout-files") as staging:
        for name, text in texts.items():
            (staging / name).write_text(text, "utf-8-sig" if name.endswith(".csv") else "utf-8", newline="")
        for name, picture in drawn.items():
            (staging / f"{name}.png").write_bytes(picture)


def _model_rows(data: Data) -> list[list[Any]]:
    keys = [key for key in data["models"]["aashto"] if key != "coefficients"]
    sets = [("(all)", data), *data["configurations"].items()]
    return [["configuration", "model", *keys, "coefficients"]] + [
        [configuration, name, *(model[key] for key in keys), coefficients_text(model)]
        for configuration, tested in sets
        for name, model in tested["models"].items()
    ]


def _test_rows(data: Data) -> list[list[Any]]:
    length, stress, force = (dimension.label(data["units"]) for dimension in (LENGTH, STRESS, FORCE))
    own = {"test": "", "row": "", "configuration": "", "depth": length, "sigma_v": stress, "measured": force}
    own |= {"F": "", "Nq": "", "Np": ""}
    fits = [name for name in data["models"] if name.startswith("fit_")]
    head = [f"{key}_{unit}".rstrip("_") for key, unit in own.items()]
    head += [f"{name}_{force}" for name in data["models"]] + [f"{name}_left_out_{force}" for name in fits]
    return [head] + [
        [*map(test.get, own), *map(test["calculated"].get, data["models"]), *map(test["left_out"].get, fits)]
        for test in data["tests"]
    ]

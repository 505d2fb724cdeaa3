"""The results and the files of `msefe pullout`."""

import json
from pathlib import Path

from msefe.calibration.calibrate import Calibration
from msefe.calibration.fragment import fragment
from msefe.folder import replacing
from msefe.model.units import System
from msefe.records import export
from msefe.report.blocks import Data
from msefe.report.pullout.document import document

MANIFEST = ".msefe-pullout-files"
PAGE, FRAGMENT = "report.html", "reinforcement.toml"


def exported(calibration: Calibration, units: System) -> Data:
    """Return the contents of results.json, from which all other output is made."""
    return {"units": units, **export(calibration, units), "fragment": fragment(calibration)}


def results_json(data: Data) -> str:
    """Return the text of results.json."""
    return json.dumps(data, indent=1, allow_nan=False)


def write_output(data: Data, tests_file: str, folder: Path) -> None:
    """Write the results, the tables, the figures, the page and the fragment in place of the last run's."""
    from msefe.report.render.files import write_document

    with replacing(folder, MANIFEST) as staging:
        (staging / "results.json").write_text(results_json(data), "utf-8", newline="")
        (staging / FRAGMENT).write_text(data["fragment"], "utf-8", newline="")
        write_document(document(data, tests_file), staging / PAGE, figures=staging)

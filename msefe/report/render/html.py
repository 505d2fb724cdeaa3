"""The report as one HTML page, which loads nothing from outside."""

import base64
import datetime
import re
from decimal import Decimal
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from markupsafe import Markup

from msefe.report.blocks import DEFAULT, FAILS, PASSES, Chapter
from msefe.report.run.context import Report
from msefe.report.run.names import clause, combination
from msefe.report.text import environment, rounded

Pictures = dict[str, tuple[str, bytes]]
MEDIA = {"png": "image/png", "svg": "image/svg+xml"}


def page(report: Report, document: list[Chapter], pictures: Pictures, template: str = "report.html") -> str:
    def source(name: str) -> str:
        kind, content = pictures[name]
        return f"data:{MEDIA[kind]};base64,{base64.b64encode(content).decode()}"

    names: dict[str, Any] = {
        "title": report.title,
        "css_title": "".join(f"\\{ord(letter):x} " for letter in report.title[:90]),
        "file": report.model.file and Path(report.model.file).name,
        "units": f"{report.model.units} ({report.length}, {report.stress}, {report.force})",
        "code": report.part("design").get("code_title"),
        "version": report.data["version"],
        "date": datetime.date.today().isoformat(),
        "chapters": document,
        "source": source,
        "kind": lambda block: type(block).__name__,
        "maths": maths,
        "clause": partial(clause, report),
        "combination": combination,
        "DEFAULT": DEFAULT,
        "quantity": quantity,
        "results": {PASSES: "passes", FAILS: "fails"},
    }
    return environment().get_template(template).render(names)


def maths(formula: str) -> Markup:
    """Return a formula of the hand checks as it is written by hand, with subscripts, powers and × signs."""
    text = (
        escape(formula, quote=False).replace(" * ", " × ").replace("*", "×").replace(" - ", " − ").replace("sqrt", "√")
    )
    text = re.sub(r"(?<![\w.])[\d.]+e[-+]\d+", lambda found: f"{Decimal(found[0]):f}", text)
    text = re.sub(r"(?<=\w)_(\w+)", lambda found: f"<sub>{found[1].replace('_', ',')}</sub>", text)
    return Markup(re.sub(r"\^(\d+(?:\.\d+)?)", r"<sup>\1</sup>", text))


def quantity(value: float, unit: str) -> str:
    """Return a value of the working to four figures, so that the next line can be followed by hand."""
    number = re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", rounded(value, 4))
    return f"{number}{'' if unit in ('', '°') else ' '}{unit}"

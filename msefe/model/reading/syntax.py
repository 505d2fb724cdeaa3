"""TOML as people type it: the slips that they make, each named by its line.

A slip is always refused. It is also mended here, but only so that the mistakes after it can be listed with it.
"""

import re
import tomllib
from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple

from msefe.errors import Problem
from msefe.model import size_limits as limits

_CURLY = "“”„‟‘’‚«»″"
# Comments and quoted text, in which anything may stand. The last kind is text in curly quotes, or in one of each.
_INERT = re.compile(
    r'''#[^\n]*|"""(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5}|\\?\Z)'''
    r"""|'''(?:[^']++|'(?!''))*+(?:'{3,5}|\Z)|"(?:[^"\\\n]++|\\[^\n])*+"|(?<![\w.])'[^'\n]*+'"""
    rf"""|(?P<curly>[{_CURLY}"](?:[^{_CURLY}"\n]++|(?<=\w)’(?=\w))*+[{_CURLY}"])|"[^\n]*""",
    re.DOTALL,
)
_END = r"(?=[ \t]*+(?:[,}\]\n#]|\Z))"
_LONG_KEY = re.compile(rf"""(?<![\w"'.-])(?:[\w"'-]++[ \t]*+\.[ \t]*+){{{limits.NESTING + 1}}}""")
_LONG_NUMBER = re.compile(rf"(?<![\w.])[0-9][0-9a-fA-Fxo_.]{{{limits.QUANTITY_LENGTH}}}")
_FLAT_LIST = re.compile(r"\[([-+0-9,\s#]*+)\]")
# Text without a match here can go straight to the parser: it has no decimal comma, long number or long dotted key.
_DOUBTFUL = re.compile(
    rf"[0-9](?:,[0-9]|[0-9a-fA-Fxo_.]{{{limits.QUANTITY_LENGTH}}})|\.(?:[^.\n]*+\.){{{limits.NESTING}}}"
)
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)

_MOST_EDITS = 10 * limits.PROBLEMS_LISTED

_CURLY_QUOTES = 'has curly quotes; type straight ones (")'
_DECIMAL_COMMA = "has a decimal comma; write decimals with a point, and thousands with nothing"


class Slip(NamedTuple):
    pattern: re.Pattern[str]
    cause: str
    mended: Callable[[str], str]


_SLIPS = (
    Slip(re.compile(r"[^\S \t\n]"), "has a non-breaking or other special space; type a plain one", lambda _: " "),
    Slip(re.compile("[\u200b-\u200f\u2060\ufeff]"), "has an invisible character; type it afresh", lambda _: ""),
    Slip(re.compile("[\u2212\u2010-\u2014]"), "has a typeset dash; type a plain minus sign", lambda _: "-"),
    Slip(
        re.compile(r"(?<==)[ \t]*+[-+]?\d[\d.]*+(?:,\d++)++(?![ \t]*=|\w+[ \t]*=)"),
        _DECIMAL_COMMA,
        lambda text: text.replace(",", "" if re.search(r"\.|,\d{3}\b", text) else "."),
    ),
    Slip(re.compile(r"(?<=[=,\[ \t+-])\.(?=\d)"), "needs a digit before the point, as in 0.5", lambda _: "0."),
    Slip(re.compile(rf"(?<=\d)\.{_END}"), "needs a digit after the point, as in 5.0", lambda _: ".0"),
    Slip(re.compile(rf"(?<==)[ \t]*+(?:True|False|TRUE|FALSE){_END}"), "needs true or false in lower case", str.lower),
)
_UNQUOTED = re.compile(rf"""(?<==)[ \t]*+([^\s=\[\]{{}}"'#,][^=\[\]{{}}"'#,\n]*+){_END}""")
_REASONS = {
    "Cannot overwrite a value": "gives a key that is already given",
    "Duplicate inline table key": "gives a key that is already given",
    "Cannot declare": "opens a table that is already there; one of a list of tables is opened with [[ ]]",
    "Cannot mutate immutable": "adds to a table or a list that is already closed by } or ]",
    "Unescaped '\\'": "has a backslash in its text; write it as \\\\",
    "Illegal character '\\n'": "has no closing quote",
}


def parse_toml(text: str) -> tuple[dict[str, Any] | None, list[Problem]]:
    """Return the data and the slips. Where there are slips the data is a guess, or None if none can be made."""
    if not _DOUBTFUL.search(text) and (data := _parsed(text)[0]) is not None:
        return data, []
    code = _masked(text)
    for pattern, cause in (
        (_LONG_KEY, f"has a key nested more than {limits.NESTING} deep"),
        (_LONG_NUMBER, f"has a number of more than {limits.QUANTITY_LENGTH} digits"),
    ):
        if found := pattern.search(code):
            return None, [_at_line(text, code.count("\n", 0, found.start()) + 1, cause)]
    slips: list[tuple[int, str]] = []
    mended = _mend(text, _comma_lists(code), slips)
    data, failure = _parsed(mended)
    if failure:
        curly = islice((m for m in _INERT.finditer(mended) if m["curly"]), _MOST_EDITS)
        mended = _mend(mended, [(m.span(), f'"{m[0][1:-1]}"', _CURLY_QUOTES) for m in curly], slips)
        code = _masked(mended) if slips else code
        for slip in _SLIPS:
            found_slips = islice(slip.pattern.finditer(code), _MOST_EDITS)
            edits = [(m.span(), slip.mended(m[0]), slip.cause) for m in found_slips]
            mended, code = _mend(mended, edits, slips), _mend(code, edits, [])
        mended = _mend(mended, _unquoted(code), slips)
        data, failure = _parsed(mended)
    if failure and failure[0] not in dict(slips):
        slips.append(failure)
    listed = sorted(dict.fromkeys(slips), key=lambda slip: slip[0])[: limits.PROBLEMS_LISTED + 1]
    return data, [_at_line(text, line, cause) for line, cause in listed]


Edit = tuple[tuple[int, int], str, str]


def _masked(text: str) -> str:
    """Return text of the same length, in which comments and quoted text hold nothing that could be taken for code."""

    def mask(found: re.Match[str]) -> str:
        filler = "#" if found[0][0] == "#" else '"'
        return "\n".join(filler * len(line) for line in found[0].split("\n"))

    return _INERT.sub(mask, text)


def _mend(text: str, edits: list[Edit], slips: list[tuple[int, str]]) -> str:
    """Return the text with each span replaced, and note the line and the cause of each."""
    pieces, at, line = [], 0, 1
    for (start, end), replacement, cause in edits:
        slips.append((line + text.count("\n", at, start), cause))
        pieces += [text[at:start], replacement]
        at, line = end, line + text.count("\n", at, end)
    return "".join([*pieces, text[at:]])


def _comma_lists(code: str) -> list[Edit]:
    """Find lists such as [1,25, 3,75]. They are valid TOML, and would be read as twice as many whole numbers."""
    edits = []
    for found in _FLAT_LIST.finditer(code):
        items = [item.rstrip(",") for item in found[1].replace("#", " ").split()]
        if len(items) > 1 and max(item.count(",") for item in items) == 1:
            cause = f"{_DECIMAL_COMMA} (if these are separate numbers, put a space after every comma)"
            edits.append((found.span(), re.sub(r"(?<=\d),(?=\d)", ".", found[0]), cause))
    return edits


def _unquoted(code: str) -> list[Edit]:
    edits = []
    for found in islice(_UNQUOTED.finditer(code), limits.VALUES):
        value = found[1].rstrip()
        if _parsed(f"value = {value}")[1]:
            cause = f'needs quotes around text, and around a number with its unit: "{value[:40]}"'
            edits.append((found.span(1), f"'{value}'", cause))
        if len(edits) > _MOST_EDITS:
            break
    return edits


def _parsed(text: str) -> tuple[dict[str, Any] | None, tuple[int, str] | None]:
    """Return the data, or else the line and the cause of the first error."""
    try:
        return tomllib.loads(text), None
    except RecursionError:
        return None, (0, f"is nested more than {limits.NESTING} deep")
    except ValueError as error:
        place = _PLACE.fullmatch(str(error))
        reason = place[1] if place else str(error)
        line = int(place[2]) if place and place[2] else text.rstrip().count("\n") + 1
        cause = next((cause for start, cause in _REASONS.items() if reason.startswith(start)), None)
        code = _masked(text).split("\n")[line - 1]
        if not cause and code.count("{") > code.count("}"):
            cause = "has a { that does not close on the same line"
        return None, (line, cause or f"is not valid TOML: {reason[:1].lower()}{reason[1:100]}")


def _at_line(text: str, line: int, cause: str) -> Problem:
    if not line:
        return Problem("", cause)
    written = text.split("\n", line)[line - 1].partition(" #")[0].strip()
    shown = "".join(letter if letter.isprintable() else "?" for letter in written[:100])
    return Problem(f"line {line}", f"`{shown}{'...' if written[100:] else ''}` {cause}")

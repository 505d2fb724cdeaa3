"""TOML text as data, or else its first mistake: the line, what is written there, and the likely cause."""

import re
import tomllib
from typing import Any

from msefe.errors import InputError, refuse
from msefe.model import size_limits as limits

# Anything may stand in comments and in quoted text, so the patterns further down never look there. They search a
# masked copy of the file, in which a comment is spaces and each character of quoted text is "\0".
_COMMENT_OR_TEXT = re.compile(
    "|".join(
        [
            r"(?P<comment>#[^\n]*)",
            r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5}|\\?\Z)',
            r"'''(?:[^']++|'(?!''))*+(?:'{3,5}|\Z)",
            r'"(?:[^"\\\n]++|\\[^\n])*+"',
            r"(?<!\w)'[^'\n]*+'",
            r'(?P<unclosed>"[^\n]*)',
        ]
    ),
    re.DOTALL,
)

# tomllib takes minutes over a key of very many parts, and cannot say on which line a number is too long.
_TOO_LONG = {
    rf"(?<![\w\0.-])(?:[\w\0-]++[ \t]*+\.[ \t]*+){{{limits.NESTING + 1}}}": (
        f"has a key nested more than {limits.NESTING} deep"
    ),
    rf"(?<![\w.])[0-9][0-9a-fA-Fxo_.]{{{limits.QUANTITY_LENGTH}}}": (
        f"has a number of more than {limits.QUANTITY_LENGTH} digits"
    ),
}

_DECIMAL_COMMA = "has a decimal comma; write decimals with a point, and thousands with nothing"
_UNCLOSED_QUOTE = r"\"|(?<!\w)'"
_VALUE_ENDS = r"(?=[ \t]*+(?:[,}\]]|$))"
# What people type by mistake, or paste from a word processor. The first pattern that a refused line holds is blamed.
_TYPING_MISTAKES = {
    "[“”„‟‘’‚«»″]": 'has curly quotes; type straight ones (")',
    _UNCLOSED_QUOTE: "has no closing quote",
    r"[^\S \t]": "has a non-breaking or other special space; type a plain one",
    "[\u200b-\u200f\u2060\ufeff]": "has an invisible character; type it afresh",
    "[\u2212\u2010-\u2014]": "has a typeset dash; type a plain minus sign",
    r"=[ \t]*+[-+]?\d[\d.]*+(?:,\d++)++(?!\w*+[ \t]*+=)": _DECIMAL_COMMA,
    r"[=,\[ \t+-]\.\d": "needs a digit before the point, as in 0.5",
    rf"\d\.{_VALUE_ENDS}": "needs a digit after the point, as in 5.0",
    rf"=[ \t]*+(?:True|False|TRUE|FALSE){_VALUE_ENDS}": "needs true or false in lower case",
    rf"=[ \t]*+(?i:yes|no|on|off){_VALUE_ENDS}": "needs true or false, or quotes if it is text",
    rf"=[ \t]*+[-+]?\d++(?: \d{{3}})++(?:\.\d++)?{_VALUE_ENDS}": "has a space in a number; leave it out",
    r"=[ \t]*+[-+]?[\d.]++'": 'has a mark for feet; write it as in "20 ft"',
    r"=[ \t]*+\(": "has round brackets; a list takes square ones",
    r";[ \t]*+$": "ends in a semicolon, which it does not need",
    r"[ \t]//": "has // for a comment; write # instead",
}
_BARE_VALUE = re.compile(rf"=[ \t]*+(?P<value>[^=\[\]{{}}\0,]++){_VALUE_ENDS}")
_LIST_OF_WHOLE_NUMBERS = re.compile(r"\[(?P<entries>[-+0-9,\s]*+)\]")
# Before Python 3.14, tomllib gives the place of an error only at the end of its message.
_PLACE_IN_MESSAGE = re.compile(r" \(at (?:line (?P<line>\d+), column \d+|end of document)\)\Z")


def parse_toml(text: str) -> dict[str, Any]:
    """Return the data of TOML text. Raises `InputError` for its first mistake."""
    masked = _COMMENT_OR_TEXT.sub(_mask, text)
    for pattern, cause in _TOO_LONG.items():
        if found := re.search(pattern, masked):
            raise _refusal(text, masked, _line_at(masked, found.start()), cause)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise refuse("", f"is nested more than {limits.NESTING} deep") from None
    except ValueError as error:
        raise _explained(text, masked, str(error)) from None
    for found in _LIST_OF_WHOLE_NUMBERS.finditer(masked):
        if _has_decimal_commas(found["entries"]):
            cause = f"{_DECIMAL_COMMA} (if these are separate numbers, put a space after every comma)"
            raise _refusal(text, masked, _line_at(masked, found.start()), cause)
    return data


def _mask(found: re.Match[str]) -> str:
    if found["unclosed"]:
        return found[0]
    filler = " " if found["comment"] else "\0"
    return "\n".join(filler * len(line) for line in found[0].split("\n"))


def _has_decimal_commas(entries: str) -> bool:
    """Tell a list such as [1,25, 3,75], which is valid TOML and would be read as twice as many whole numbers."""
    groups = [group.rstrip(",") for group in entries.split()]
    in_pairs = len(groups) > 1 and all(group.count(",") <= 1 for group in groups)
    return in_pairs and re.search(r"\d,\d", entries) is not None


def _explained(text: str, masked: str, message: str) -> InputError:
    """Return the error for text that tomllib refused with `message`, whose words serve if no likely cause is found."""
    place = _PLACE_IN_MESSAGE.search(message)
    line = int(place["line"]) if place and place["line"] else text.rstrip().count("\n") + 1
    if unclosed := re.search(_UNCLOSED_QUOTE, masked):  # tomllib may notice one only many lines later
        line = min(line, _line_at(masked, unclosed.start()))
    written, masked_line = _line(text, masked, line)
    before = "".join(masked.split("\n")[: line - 1])
    cause = _mistake_within(written, masked_line) or _clash_with_earlier_lines(written, before)
    reason = _PLACE_IN_MESSAGE.sub("", message)
    return _refusal(text, masked, line, cause or f"is not valid TOML: {reason[:1].lower()}{reason[1:100]}")


def _mistake_within(written: str, masked: str) -> str | None:
    """Return what is wrong with a line itself, if it is a mistake that people often make."""
    quoted_text = written.partition('"')[2]
    if "\\" in quoted_text.replace("\\\\", "") and not _is_toml(written):
        return "has a backslash in its text; write it as \\\\"
    for pattern, cause in _TYPING_MISTAKES.items():
        if re.search(pattern, masked):
            return cause
    values = [found["value"].strip() for found in _BARE_VALUE.finditer(masked)]
    if values and not re.search(r"[\[{]", masked):  # outside a list or a table, a comma is part of the text
        values = [written.partition("=")[2].strip()]
    for value in dict.fromkeys(values):
        if not _is_toml(f"value = {value}"):
            return f'needs quotes around text, and around a number with its unit: "{value[:40]}"'
    if masked.count("{") > masked.count("}"):
        return "has a { that does not close on the same line"
    return None


def _clash_with_earlier_lines(written: str, masked_before: str) -> str | None:
    """Return why a line was refused that is sound by itself."""
    if not written or not _is_toml(written):
        return None
    if masked_before.count("[") > masked_before.count("]"):
        return "follows a list that lacks a comma or its closing ]"
    if written.startswith("["):
        return "opens a table that is already there; one of a list of tables is opened with [[ ]]"
    return "gives a key that is already given"


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _line(text: str, masked: str, line: int) -> tuple[str, str]:
    """Return a line without its comment, as it is written and as it is masked."""
    masked_line = masked.split("\n")[line - 1].rstrip(" \t")
    return text.split("\n")[line - 1][: len(masked_line)].lstrip(" \t"), masked_line


def _refusal(text: str, masked: str, line: int, cause: str) -> InputError:
    written, _ = _line(text, masked, line)
    shown = "".join(letter if letter.isprintable() else "?" for letter in written[:100])
    ellipsis = "..." if written[100:] else ""
    return refuse(f"line {line}", f"`{shown}{ellipsis}` {cause}")

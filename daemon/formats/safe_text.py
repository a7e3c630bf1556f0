"""Keeping notes and labels as text in a spreadsheet, in a way that reading undoes exactly."""

import re

from .values.text import is_ditto

# Pairs of what comes before a mark and what comes after it. The apostrophe is itself marked wherever a
# mark could stand, so that it survives.
_PLACES = (
    # A spreadsheet runs a cell that starts with = + - or @ (OWASP, "CSV Injection").
    (r"^", r"(?=[=+\-@'\s])"),
    # Quoted, a text that starts with a comma would look like a ditto mark.
    (r"^", r"(?=,)"),
    # A spreadsheet that is set to another separator starts a cell after that, or after a line end.
    (r"(?<=[;\t\r\n])", r"(?= *[=+\-@'\"])"),
    # A line with a time in it could be taken for a sight that a stray quotation mark has swallowed.
    (r"(?<=[\r\n])", r"(?=[^\r\n]*[0-9]:[0-9]{2}:[0-9]{2})"),
    # Reading trims white space.
    (r"(?<=[\s'])", r"\Z"),
)
_NEEDS_MARK = re.compile("|".join(before + after for before, after in _PLACES))
_MARK = re.compile("|".join(f"{before}'{after}" for before, after in _PLACES))


def protect(text: str) -> str:
    """The text with an apostrophe wherever a formula could start, or before what looks like a ditto mark."""
    marked = text and _NEEDS_MARK.sub("'", text)
    return "'" * is_ditto(marked) + marked


def unprotect(cell: str) -> str:
    """The text that `protect` was given."""
    if cell[:1] == "'" and not _MARK.match(cell) and is_ditto(cell[1:]):
        cell = cell[1:]
    return _MARK.sub("", cell)

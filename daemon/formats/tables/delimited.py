"""Text files whose cells are parted by commas, semicolons or tabs, or lined up with spaces."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ....engine.errors import InputError
from ....engine.findings import finding
from ..encoding import find_encoding
from ..limits import MAX_ROWS, MAX_SIGHTS, check_count
from ..messages import Notices, at_line
from ..model import ReadOptions
from ..values.text import DITTO
from .aligned import cutter, phrases
from .heading_rows import find_headings, no_headings
from .table import MOST_COLUMNS, TITLE_ROWS, Row, Table

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000
_HEADING_LINES = 8  # headings may be wrapped within their cells
_DOS_END = "\x1a"


def read_delimited(data: bytes, options: ReadOptions, notices: Notices) -> Table:
    """The table in a text file. The separator is the one that makes sense of the headings."""
    encoding, guessed = find_encoding(data, options.encoding)
    if guessed and re.search(r"[^\W\x00-\x7fº]", data.decode(encoding)):  # a letter, not just a degree sign
        notices.add("encoding-guessed", encoding=encoding)
    top = list(islice(_lines(data, encoding), TITLE_ROWS))
    start, separator, headings, end = _find_headings(top, options, notices)
    cut = None if separator else cutter(start + 1, top[start], islice(_lines(data, encoding), end, None))
    headings = cut(top[start]) if cut else headings

    def rows() -> Iterator[Row]:
        if cut is None:
            return _rows(_lines(data, encoding), end, separator, len(headings))
        lines = islice(enumerate(_lines(data, encoding), 1), end, None)
        return ((line, cut(text)) for line, text in lines if text.strip(" \t\r\n-=_+|"))

    line_ends = max(data.count(b"\n"), data.count(b"\r"))
    if line_ends > MAX_ROWS:
        raise InputError(finding("too-many-lines", most_sights=MAX_SIGHTS))
    if line_ends > MAX_SIGHTS:
        check_count(sum(1 for _ in islice(rows(), MAX_SIGHTS + 1)))
    if not data.rstrip(b"\0\x1a").endswith((b"\n", b"\r")):
        last_two = deque(rows(), maxlen=2)
        if len(last_two) == 2 and len(last_two[1][1]) < len(last_two[0][1]) == len(headings):
            notices.add("file-cut-short", last_two[1][0])
    titles = [(line, [text]) for line, text in enumerate(top[:start], 1)]
    return Table(titles, (start + 1, headings), rows, comma_separated=separator == ",")


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    for line, text in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), ""), 1):
        if len(text) == _LONGEST_LINE:
            raise at_line(line, finding("line-too-long", most=_LONGEST_LINE))
        yield "" if text == _DOS_END else text


def _find_headings(top: list[str], options: ReadOptions, notices: Notices) -> tuple[int, str, list[str], int]:
    """The indices of their first line and of the line after them, the separator if any, and the headings."""
    found, tried = [], []
    for separator in _SEPARATORS:
        rows, ends = [], []
        for start in (start for start, text in enumerate(top) if text.strip()):
            reader = csv.reader(
                top[start : start + _HEADING_LINES], delimiter=separator, skipinitialspace=True
            )
            with suppress(csv.Error):
                cells = [cell.strip() for cell in next(reader)[:MOST_COLUMNS]]
                # A quotation mark left open in a title runs on into the headings; theirs is the better start.
                if not any("\n" in cell and separator in cell for cell in cells[:1]):
                    rows.append((start + 1, cells))
                    ends.append(start + reader.line_num)
        tried += rows
        if headings := find_headings(rows, options):
            found.append((rows[headings[0]][0] - 1, separator, headings[2], ends[headings[1]]))
    spaced = ((start, "", phrases(text)[:MOST_COLUMNS], start + 1) for start, text in enumerate(top))
    for each in sorted(found, key=lambda each: each[0]) or (
        each for each in spaced if find_headings([(1, each[2])], options)
    ):
        return each
    raise no_headings(sorted(tried, key=lambda row: row[0]), options, notices)


def _with_dittos(text: str, separator: str, width: int) -> str:
    """A ditto mark that was typed by hand would open a quotation."""
    cells = text.rstrip("\r\n").split(separator) if '"' in text else []
    marks = [cell.strip() for cell in cells if cell.lstrip().startswith('"')]
    if set(marks) != {'"'} or len(cells) > width:
        return text
    dittoed = separator.join(DITTO if cell.strip() == '"' else cell for cell in cells)
    return f"{dittoed}\n" if re.search(r"\d\D\d\d", text) else text


def _rows(lines: Iterator[str], skipped: int, separator: str, width: int) -> Iterator[Row]:
    starts_row = True

    def fed() -> Iterator[str]:
        nonlocal starts_row
        for text in islice(lines, skipped, None):
            text, starts_row = _with_dittos(text, separator, width) if starts_row else text, False
            yield text

    reader = csv.reader(fed(), delimiter=separator, skipinitialspace=True)
    line = skipped + 1
    try:
        for cells in reader:
            next_line = skipped + reader.line_num + 1
            if next_line > line + 1:
                _refuse_swallowed_rows(line, cells, separator)
            if "".join(cells).strip():
                yield line, [cell.strip() for cell in cells]
            line, starts_row = next_line, True
    except csv.Error as error:
        raise _open_quotation(line) from error


def _refuse_swallowed_rows(line: int, cells: list[str], separator: str) -> None:
    """A stray quotation mark or a ditto mark takes the following sights into one cell."""
    for index, cell in enumerate(cells):
        for text in re.split(r"[\r\n]", cell)[1:]:
            timed = re.search(r"[0-9]:[0-9]{2}:[0-9]{2}", text) and not text.startswith("'")
            if timed and text.count(separator) >= max(2, index):
                raise _open_quotation(line)


def _open_quotation(line: int) -> InputError:
    return at_line(line, finding("quotation-open"))

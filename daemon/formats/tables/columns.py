"""Which column holds each field. One that could change an answer is understood, or it stops the read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from ....engine.errors import InputError
from ....engine.findings import Finding, finding
from ..messages import ColumnRead, Notices, at_line
from ..model import ReadOptions
from ..values.text import clean, is_ditto, shown, words
from .headings import ANGLES, CLOCKS, Heading, read_heading, suggest
from .table import MOST_COLUMNS, STRUCK, Table
from .vocabulary import MEANINGS, SPARE, TELLING

READINGS = ("reading", "lunar", "ho")
DATES = ("date", "utc_date", "local_date")
_RIVALS = (("index_error", "ic"), ("offset", "zd"))
# Leaving one of these out because of its unit would change the answer.
MEASURED = ("course", "speed", "eye_m", "index_error", "ic", "arc_error", "temp_c", "pressure_hpa")
_CONTINUED = {
    "minutes": (*ANGLES, *CLOCKS),
    "seconds": (*ANGLES, *CLOCKS),
    "tenths": ANGLES,
    "hemisphere": ("lat", "lon"),
    "side": ("index_error", "ic"),
    "half": CLOCKS,
}
_PART_WORDS = {"side": "side of the arc", "half": "AM or PM"}
_MARKS = {"hemisphere": "[nsew]", "side": "on|off", "half": "[ap]m"}
# A figure, or a word that gives a sign, a limb or a verdict.
_TELLING_CELL = re.compile(
    rf".*\d.*|[-+x*✓✗]|{'|'.join(_MARKS.values())}|[ul]l|lower|upper|near|far|fast|slow|bad|omit"
)
_SAMPLE_ROWS = 200


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    name: str  # as the file has it
    heading: Heading
    parts: tuple[tuple[int, str], ...] = ()  # the columns that continue it, and what each holds


@dataclass(frozen=True, slots=True)
class Columns:
    of: dict[str, Column]  # by field
    unknown: dict[int, str]  # what `pass_over` must watch
    language: str
    width: int


def find_columns(table: Table, options: ReadOptions, notices: Notices) -> Columns:
    """`notices.columns` says how each was read, even if this then raises."""
    line, names = table.headings
    sample = [cells for _, cells in islice(table.rows(), _SAMPLE_ROWS)]
    names = [
        *names,
        *[""]
        * (not table.comma_separated)
        * (min(max(map(len, sample), default=0), MOST_COLUMNS) - len(names)),
    ]
    found: dict[str, list[Column]] = {}
    left, said, faults, previous = dict[int, str](), dict[int, str](), list[Finding](), list[Column]()
    for index, name in enumerate(names):
        cells = [
            row[index].removeprefix(STRUCK) for row in sample if row[index : index + 1] not in ([], [""])
        ]
        chosen = options.columns.get(str(index + 1)) or options.meaning_of(name)
        heading = (
            read_heading(chosen or name)
            if chosen or name
            else _unheaded(previous, index, cells, sample, table)
        )
        if chosen == "ignore":
            said[index] = "not read, as you chose"
        elif heading and heading.part and previous and _continues(heading, previous[-1], index):
            previous[-1] = replace(previous[-1], parts=(*previous[-1].parts, (index, heading.part)))
            said[index] = f"{_PART_WORDS.get(heading.part, heading.part)} of column {previous[-1].index + 1}"
        elif heading and heading.understood and not heading.part:
            previous = found.setdefault(heading.field, [])
            previous.append(Column(index, " ".join(name.split()) or f"column {index + 1}", heading))
        elif chosen:
            faults.append(finding("meaning-unknown", meaning=shown(chosen), known=", ".join(MEANINGS)))
        elif heading and heading.part:
            faults.append(finding("column-astray", name=shown(name)))
        elif heading and heading.field in MEASURED and not (heading.field == "course" and "course" in found):
            code = "course-not-true" if heading.field == "course" else "unit-unknown"
            faults.append(finding(code, name=shown(name), field=heading.field))
        elif name or cells or index < len(table.headings[1]):
            left[index] = name

    columns = {field: _first_of(rivals, faults, notices) for field, rivals in found.items()}
    faults += [_twice(*map(columns.__getitem__, pair)) for pair in _RIVALS if set(pair) <= columns.keys()]
    _settle(columns, options, notices)
    for index, name in list(left.items()):
        if _is_spare(name, columns) or (not name and _counts(index, sample)):
            said[index] = "not needed"
            notices.add("column-spare", name=shown(name) if name else str(index + 1))
            del left[index]
        elif name:
            guess = suggest(name)
            notices.add("column-misspelt" if guess else "column-unknown", name=shown(name), guess=guess)
    said = {each.index: "passed over" for rivals in found.values() for each in rivals} | said
    said |= {each.index: _meaning(field, each.heading) for field, each in columns.items()}
    notices.columns = tuple(
        ColumnRead(index + 1, name, said.get(index, "not understood"))
        for index, name in enumerate(names)
        if name or index in said or any(row[index : index + 1] not in ([], [""]) for row in sample)
    )
    if faults:
        raise at_line(line, faults[0])
    # A German U is the lower limb, and a body's name may be all that shows the language.
    bodies = (row[each.index] for each in found.get("body", ()) for row in sample if each.index < len(row))
    language = next(filter(None, (each.heading.language for each in columns.values())), "")
    return Columns(
        columns, left, language or "de" * any(re.match("(?i)sonne|mond", each) for each in bodies), len(names)
    )


def pass_over(line: int, cells: Sequence[str], columns: Columns, notices: Notices) -> None:
    """Only prose is left out of a column that is not understood."""
    for index, name in columns.unknown.items():
        if not (cell := cells[index] if index < len(cells) else ""):
            continue
        if _TELLING_CELL.fullmatch(clean(cell).lower()) or set(words(name)) & set(TELLING.split()):
            what = {
                "name": shown(name) if name else f"{index + 1}, which has no heading,",
                "text": shown(cell),
            }
            hints = [finding("column-may-be", guess=guess)] if (guess := suggest(name)) else []
            raise at_line(line, InputError(finding("column-unexplained", number=index + 1, **what), *hints))
        if not name:
            notices.add("column-unheaded", number=index + 1)


def _unheaded(
    previous: list[Column], index: int, cells: list[str], sample: list[list[str]], table: Table
) -> Heading | None:
    """Under a merged heading, a column of whole degrees or hours goes on into the next."""
    if not previous or not cells:
        return None
    for part, pattern in _MARKS.items():
        if all(re.fullmatch(pattern, cell.lower()) or is_ditto(cell) for cell in cells):
            heading = Heading("", part=part)
            return heading if _continues(heading, previous[-1], index) else None
    before = [
        clean(row[index - 1].removeprefix(STRUCK))
        for row in sample
        if row[index - 1 : index] not in ([], [""])
    ]
    whole = before and all(re.fullmatch(r"[-+]?\d+[°h']?", cell) or is_ditto(cell) for cell in before)
    # Between commas, 51,6 may be one number.
    split_decimals = table.comma_separated and not any(re.search(r"\.|^0\d", cell) for cell in cells)
    is_angle = previous[-1].heading.field in ANGLES
    # An angle's third figure may be tenths or seconds, which its parser will question.
    heading = Heading("", part=("rest" if is_angle else "seconds") if previous[-1].parts else "minutes")
    return (
        heading
        if whole and not (split_decimals and is_angle) and _continues(heading, previous[-1], index)
        else None
    )


def _continues(heading: Heading, column: Column, index: int) -> bool:
    field = column.heading.field
    fits = field in _CONTINUED.get(heading.part, ANGLES) and heading.field in ("", field)
    return fits and index == column.index + len(column.parts) + 1


def _is_spare(name: str, columns: dict[str, Column]) -> bool:
    spare = {word for field, text in SPARE.items() if not field or field in columns for word in text.split()}
    said = set(words(name))
    telling = said & set(TELLING.split()) - ({"corr", "correction"} if "eye_m" in columns else set())
    lettered = len(said) > 1  # a letter alone is a name, but among words it says little
    named = name.strip() == "#" or any(len(word) > 1 or not lettered for word in said & spare)
    return named and not telling and "dip" not in said - spare


def _counts(index: int, sample: list[list[str]]) -> bool:
    """Whether a column only numbers the rows."""
    numbers = [row[index].strip("#.") for row in sample if row[index : index + 1] not in ([], [""])]
    return index == 0 and bool(numbers) and all(map(str.isdecimal, numbers)) and numbers[0] in ("0", "1")


def _first_of(rivals: list[Column], faults: list[Finding], notices: Notices) -> Column:
    best, *others = sorted(rivals, key=lambda column: column.heading.rank)
    for other in others:
        if other.heading.rank == best.heading.rank:
            faults.append(_twice(best, other))
        notices.add("column-passed-over", name=shown(other.name), chosen=shown(best.name))
    return best


def _twice(first: Column, second: Column) -> Finding:
    return finding("column-twice", names=[shown(first.name), shown(second.name)])


def _settle(columns: dict[str, Column], options: ReadOptions, notices: Notices) -> None:
    """Choose the column that times the sights. Any other time or date is left to check it."""
    if options.watch_error_s == 0 and "utc" in columns:
        columns.pop("time", None)  # the times that are right are those of UTC
    if source := next((each for each in (*CLOCKS, *DATES) if each in columns), None):
        columns["time"] = columns.pop(source)
    if "month" not in columns and "day" in columns:  # of the week or of the passage, if the date is elsewhere
        notices.add("column-spare", name=shown(columns.pop("day").name))
    if "reading" in columns and "lunar" in columns and columns["lunar"].heading.rank:
        name = columns.pop("lunar").name  # beside a reading, a bare "distance" is the log's
        notices.add("distance-column", name=shown(name))


def _meaning(field: str, heading: Heading) -> str:
    name = MEANINGS.get(heading.field, field.replace("_", " "))
    return (name if name[:3] in ("UTC", "DR ", "Gre") else name.lower()) + (
        f" ({heading.unit})" if heading.unit else ""
    )

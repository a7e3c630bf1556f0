"""One row's cells, by field."""

import re
from collections.abc import Callable
from typing import TypeVar

from ....engine.errors import InputError
from ....engine.findings import finding
from ..messages import at_line
from ..values.text import is_ditto, shown
from .columns import READINGS, Column, Columns
from .headings import CLOCKS
from .table import STRUCK, DateCell

_Value = TypeVar("_Value")

_NOTES = ("note", "round_note", "run_note")
FREE_TEXT = (*_NOTES, "round", "epoch")
_PLACEHOLDERS = frozenset(("-", "--", "–", "—", "n/a", "N/A", "NA"))
_OF_ONE_TIME = ("lat", "lon", "position")  # a DR that is dittoed is the one above, and not a new one


class Fields:
    """The cells of a row that are not blank. `above` is each column's last, which this row updates."""

    def __init__(self, line: int, cells: list[str], columns: Columns, above: dict[int, str]) -> None:
        self.line, self.columns, self.language = line, columns.of, columns.language
        self.texts: dict[str, str] = {}
        self.placeholders: dict[str, str] = {}  # a dash or the like, which is read as a blank
        self.struck: list[str] = []  # the fields that are struck through
        self._cells, self._above = cells, above
        for field, column in self.columns.items():
            text = self._cell(field, column.index)
            if (text in _PLACEHOLDERS and field not in FREE_TEXT) or (
                text == "?" and field in ("body", "limb")
            ):
                self.placeholders[field], text = text, ""
            if text := self._whole(field, text, column) if column.parts else text:
                self.texts[field] = text

    def _cell(self, field: str, index: int) -> str:
        text = self._cells[index] if index < len(self._cells) else ""
        if text.startswith(STRUCK):
            self.struck += [field] * (field not in _NOTES)
            text = text.removeprefix(STRUCK)
        if text and field not in _NOTES and is_ditto(text):
            return "" if field in _OF_ONE_TIME else self._above.get(index, "")
        if text or field in ("limb", "kind", "status", "sigma"):
            self._above[index] = text
        return text

    def _whole(self, field: str, text: str, column: Column) -> str:
        """With the columns that continue it. Minutes with no degrees or hours must not pass for those."""
        parts = []
        for index, part in column.parts:
            # A side or a half of the day that is left blank stands, or the figure would change its sign.
            kept = self._above.get(index, "") * (bool(text) and part in ("side", "hemisphere", "half"))
            parts += [(part, cell)] if (cell := self._cell(field, index) or kept) else []
        if not parts:
            return text
        if field in CLOCKS or parts[0][0] == "side":
            text = text or self._above.get(column.index, "?")
        if field in CLOCKS:
            figures = [text, *(cell for part, cell in parts if part != "half")]
            return " ".join(
                [
                    ":".join(re.sub("[hms'\"]$", "", each) if figures[1:] else each for each in figures),
                    *(cell for part, cell in parts if part == "half"),
                ]
            )
        forms = {"seconds": ' {}"', "tenths": ".{}"}
        return (text or "?") + "".join(
            forms.get(part, " {}").format(cell.rstrip('"')) for part, cell in parts
        )

    @property
    def is_struck_through(self) -> bool:
        """Its time or its reading is. Any other cell struck by itself leaves its value in doubt."""
        if self.struck and {"time", *READINGS}.isdisjoint(self.struck):
            raise InputError(finding("cell-struck-through", name=self.name(self.struck[0])))
        return bool(self.struck)

    def name(self, field: str) -> str:
        """The column's heading, quoted."""
        return shown(self.columns[field].name)

    def read(self, field: str, parse: Callable[..., _Value], *, timed: bool = False) -> _Value | None:
        """A cell's value, or None for a blank. A unit in the heading goes to the parser, but not a time's."""
        text = self.texts.get(field)
        if text is None:
            return None
        unit = "" if timed else self.columns[field].heading.unit
        try:
            if isinstance(text, DateCell) and not timed and field not in FREE_TEXT:
                # Excel makes 00:51:36 of 51:36.0, and a day in May of 5-12. What was typed is gone.
                raise InputError(finding("cell-became-date", text=shown(text)))
            return parse(text, unit) if unit else parse(text)
        except InputError as error:
            hints = [finding("formula-not-worked")] if text.startswith("=") else []
            raise at_line(self.line, type(error)(*error.findings, *hints), self.name(field)[1:-1]) from error

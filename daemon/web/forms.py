"""Pages and their forms. A form posts to its own page, so that a refusal can show all that was typed."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from flask import Blueprint, flash, g, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from ...engine.errors import InputError, LunarianError
from ..logbook import LogError
from .guards import from_script, not_our_form

_T = TypeVar("_T")
MOST_NOTE = 2000  # characters


class Form:
    """What was sent. Reading a bad field notes its fault and goes on, so that all are shown at once."""

    def __init__(self, sent: "MultiDict[str, str]") -> None:
        self.sent = sent
        self.faults: dict[str, str] = {}
        self.refusal: LunarianError | None = None  # of the whole form

    def text(self, name: str) -> str:
        return self.sent.get(name, "").strip()

    def note(self, name: str) -> str:
        text = self.text(name).replace("\r\n", "\n")
        if len(text) > MOST_NOTE:
            self.faults[name] = f"That is {len(text):,} characters; a note may have {MOST_NOTE:,}."
        return text

    def read(self, name: str, parse: Callable[[str], _T]) -> _T | None:
        """The field's value, or None if it is blank or faulty."""
        try:
            return parse(self.text(name)) if self.text(name) else None
        except InputError as error:
            self.faults[name] = str(error)
            return None

    def require(self, name: str, parse: Callable[[str], _T]) -> _T:
        """The field's value. With a fault here or so far, the form is refused."""
        value = self.read(name, parse)
        if value is None:
            self.faults.setdefault(name, "This is needed.")
        self.check()
        assert value is not None
        return value

    def changed(self, name: str) -> bool:
        """Whether a field differs from what the page showed.

        Only changes are stored, so no figure is rounded by being shown, nor another phone's entry undone.
        """
        return name in self.sent and self.text(name) != self.text(f"was.{name}")

    def changes(
        self, parsers: Mapping[str, Callable[[str], Any]], blank: tuple[str, ...] = ()
    ) -> dict[str, Any]:
        """The values of the fields that changed. Those named in `blank` may be cleared, and are then None."""
        values = {name: self.read(name, parse) for name, parse in parsers.items() if self.changed(name)}
        for name in values:
            if not self.text(name) and name not in blank:
                self.faults[name] = "This is needed."
        return values

    def ids(self, name: str) -> list[int]:
        """The ids that were ticked or pressed."""
        texts = self.sent.getlist(name)
        if not all(text.isascii() and text.isdigit() and len(text) < 15 for text in texts):
            not_our_form()
        return [int(text) for text in texts]

    def one_id(self, name: str) -> int:
        for number in self.ids(name):
            return number
        raise InputError(f"Choose a {name} first.")

    def check(self) -> None:
        """Refuse the form if any field was faulty."""
        if self.faults:
            raise InputError("Nothing was saved. Mend what is marked; the rest is as you typed it.")


class Done(NamedTuple):
    """What a form did, and where to go next: by default, the same page."""

    notice: str
    to: str | None = None


View = Callable[..., ResponseReturnValue]
Action = Callable[..., Done | ResponseReturnValue]


class Page:
    """One address: a view, and the actions of its forms, which their `do` field names."""

    def __init__(self, blueprint: Blueprint, rule: str) -> None:
        self._blueprint, self._rule = blueprint, rule
        self._actions: dict[str, Action] = {}

    def view(self, view: View) -> View:
        def serve(**ids: Any) -> ResponseReturnValue:
            return self._act(view, ids) if request.method == "POST" else view(**ids)

        self._blueprint.add_url_rule(self._rule, view.__name__, serve, methods=["GET", "POST"])
        return view

    def action(self, action: Action) -> Action:
        """It is called with the Form and the view's arguments."""
        self._actions[action.__name__] = action
        return action

    def _act(self, view: View, ids: dict[str, Any]) -> ResponseReturnValue:
        form = Form(request.form)
        if (action := self._actions.get(form.text("do"))) is None:
            not_our_form()
        try:
            outcome = action(form, **ids)
        except LunarianError as error:
            form.refusal, g.refused = error, form
            page = view(**ids)
            return (page, 503 if isinstance(error, LogError) else 422) if isinstance(page, str) else page
        if not isinstance(outcome, Done):
            return outcome
        flash(outcome.notice[:600])  # it travels in a cookie
        return go_to(outcome.to or request.full_path.rstrip("?"))


def fragment(name: str, title: str, **context: Any) -> str:
    """A slow or changing part, which the script fetches by itself. A browser with none gets it as a page."""
    part = f"parts/{name}.html"
    return render_template(part if from_script() else "whole.html", part=part, title=title, **context)


def go_to(address: str) -> ResponseReturnValue:
    """The script is told the address, and not led there, so that it can keep the page's place."""
    return ("", 204, {"Location": address}) if from_script() else redirect(address, 303)


def refused(action: str) -> Form | None:
    """For templates: the form of this action, if it has just been refused."""
    form: Form | None = g.get("refused")
    return form if form is not None and action in (form.text("do"), "*") else None

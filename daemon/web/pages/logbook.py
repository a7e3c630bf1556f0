"""The logbook: a day's entries, and correcting one of them."""

from collections.abc import Callable
from typing import Any, cast, get_args

from flask import Blueprint, render_template, request, url_for

from ... import navigation
from ...formats import values
from ...logbook import LoggedTimeCheck
from ...navigation.amending import Correctable, Kind, correct_entry, find_entry, set_struck
from ..forms import Done, Form, Page
from ..guards import not_our_form
from ..state import found, logbook, remembered, working

blueprint = Blueprint("logbook", __name__)
page = Page(blueprint, "/logbook")
entry_page = Page(blueprint, "/logbook/<any(track, check, note):kind>/<int:number>")

_FRESH_S = 60.0  # noon and midnight come with no change to the log
_FIELDS: dict[str, dict[str, Callable[[str], Any]]] = {
    "track": {
        "position": values.parse_position,
        "sigma_nm": values.parse_distance_nm,
        "course_deg": values.parse_course,
        "speed_kn": values.parse_speed_kn,
    },
    "check": {"utc_s": lambda text: values.parse_time(text)[0], "sigma_s": values.parse_duration_s},
    "note": {},
}


@page.view
def day() -> str:
    from ...navigation.daybook import read_day
    from ...wording import daybook as words

    book, asked, now = logbook(), Form(request.args), navigation.watch_now(logbook())
    date, epoch_id = asked.read("date", values.parse_date), request.args.get("epoch", type=int)
    if epoch_id is not None:
        found(book.epochs.get, epoch_id)
    key = "day", epoch_id, date, now and now.watch_s // _FRESH_S
    shown, refusal = remembered(key, lambda: read_day(book, epoch_id, date))
    context = {"day": shown, "refusal": refusal, "clocks": len(book.epochs.all())}
    return render_template("logbook.html", asked=asked, words=words, is_running=bool(now), **context)


@page.action
def strike(form: Form) -> Done:
    """The button says which it means, so a tap sent twice does not undo itself."""
    if (kind := form.text("kind")) not in get_args(Kind):
        not_our_form()
    struck = "restore" not in form.sent
    set_struck(logbook(), cast(Kind, kind), form.one_id("strike" if struck else "restore"), struck)
    return Done("Struck out. It stays in the list, and can be restored." if struck else "Restored.")


@page.action
def note(form: Form) -> Done:
    book, text, typed = logbook(), form.note("text"), form.read("at", values.parse_watch_time)
    watch = navigation.watch_now(book)
    if not text:
        form.faults["text"] = "This is needed."
    if watch is None and not form.text("at"):
        form.faults["at"] = "The box is not running, so give the time by your watch."
    form.check()
    if typed:
        watch = navigation.typed_watch_time(book, *typed, next(iter(form.ids("epoch")), None))
    assert watch
    book.remarks.add(watch.epoch.id, watch.watch_s, text)
    return Done("The note is logged.", _address_of(watch))


@entry_page.view
def entry(kind: Kind, number: int) -> str:
    from ...wording.daybook import said

    book = logbook()
    shown = found(lambda number: find_entry(book, kind, number), number)
    watch = _when(shown)
    zone_s = book.sights.zone_s(watch.epoch, watch.watch_s)
    context = {"watch_s": watch.watch_s, "zone_s": zone_s, "back": _address_of(watch)}
    return render_template("entry.html", kind=kind, entry=shown, said=said(shown), **context)


@entry_page.action
def correct(form: Form, kind: Kind, number: int) -> Done:
    book = logbook()
    old = found(lambda number: find_entry(book, kind, number), number)
    changes = form.changes(_FIELDS[kind] | {"at": values.parse_watch_time}, blank=("course_deg", "speed_kn"))
    changes |= {
        name: form.note(name) for name in ["text" if kind == "note" else "note"] if form.changed(name)
    }
    form.check()
    if "at" in changes:
        typed_s, zone_s = changes.pop("at")
        changes["watch_s"] = navigation.typed_watch_time(book, typed_s, zone_s, old.epoch_id).watch_s
    if "sigma_nm" in changes:
        changes |= dict.fromkeys(("latitude_sigma_nm", "longitude_sigma_nm"), changes.pop("sigma_nm"))
    new = correct_entry(book, kind, number, **changes)
    return Done("Corrected." if changes else "Nothing changed.", _address_of(_when(new)))


def _when(entry: Correctable) -> navigation.WatchTime:
    watch_s = entry.check.watch_s if isinstance(entry, LoggedTimeCheck) else entry.watch_s
    return navigation.WatchTime(logbook().epochs.get(entry.epoch_id), watch_s)


def _address_of(watch: navigation.WatchTime) -> str:
    from ...navigation.daybook import day_of

    with working():
        epoch_id, date = day_of(logbook(), watch)
    return url_for("logbook.day", epoch=epoch_id, date=date.isoformat())

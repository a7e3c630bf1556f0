"""The chart: the last day, what the last round changed, and the whole passage."""

from typing import Any

from flask import Blueprint, render_template, request

from ..state import found, logbook, situation, working

blueprint = Blueprint("chart", __name__)


@blueprint.get("/chart")
def chart() -> str:
    """`epoch` asks for another clock's voyage, such as an imported one."""
    epoch_id = request.args.get("epoch", type=int)
    shown = situation(None if epoch_id is None else found(logbook().epochs.get, epoch_id).id)
    with working():
        drawn = _drawn(shown) if shown["situation"] and shown["situation"].reckoned else {}
    return render_template("chart.html", **shown, **drawn)


def _drawn(shown: dict[str, Any]) -> dict[str, Any]:
    from ...navigation.charting import charted_track, last_change
    from ...wording.plots import voyage as plots

    book, watch, now = logbook(), shown["watch"], shown["situation"].reckoned
    track, change = charted_track(book, watch, now.answer), last_change(book, watch)
    marks = plots.Marks(book.waypoints.destination(), "Now" if shown["is_now"] else "Last", shown["zone_s"])
    return {
        "day": plots.last_day(track, now, marks),
        "whole": plots.whole_passage(track, marks),
        "change": change,
        "changed": change and plots.change_plot(change),
    }

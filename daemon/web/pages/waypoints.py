"""Waypoints: choosing the destination, adding and correcting, and GPX in and out."""

from flask import Blueprint, Response, g, render_template, url_for

from ...formats import values
from ...formats.limits import MAX_BYTES
from ...navigation.waypoints import add_waypoint, edit_waypoint, merge_waypoints
from ...wording import steering as words
from ..forms import Done, Form, Page
from ..state import found, logbook, working
from .files import download, uploaded

blueprint = Blueprint("waypoints", __name__)
list_page = Page(blueprint, "/waypoints")
one_page = Page(blueprint, "/waypoints/<int:waypoint_id>")

_REMOVED_SHOWN = 10


@list_page.view
def waypoints() -> str:
    stored = logbook().waypoints
    return render_template(
        "waypoints.html",
        listed=stored.all(),
        chosen=stored.destination(),
        removed=sorted(stored.all(struck=True), key=lambda each: -each.id)[:_REMOVED_SHOWN],
        merged=g.get("merged"),
        words=words,
        most_bytes=MAX_BYTES,
    )


@list_page.action
def go(form: Form) -> Done:
    logbook().waypoints.choose(form.one_id("waypoint") if form.text("waypoint") else None)
    if chosen := logbook().waypoints.destination():
        return Done(f"Bound for {chosen.name}.", url_for("now.now"))
    return Done("There is now no destination.")


@list_page.action
def add(form: Form) -> Done:
    name, note = form.read("name", str), form.note("note")
    if name is None:
        form.faults["name"] = "This is needed."
    position, bound = form.require("position", values.parse_position), bool(form.text("go"))
    added = add_waypoint(logbook(), name or "", position, note, go=bound)
    if bound:
        return Done(f"Bound for {added.name}, {added.position}.", url_for("now.now"))
    return Done(f"Added {added.name}, {added.position}.")


@list_page.action
def restore(form: Form) -> Done:
    logbook().waypoints.restore(form.one_id("restore"))
    return Done("The waypoint is restored.")


@list_page.action
def bring_in(form: Form) -> str:
    from ...formats.waypoints import parse_waypoints

    with working():
        g.merged = merge_waypoints(logbook(), parse_waypoints(*uploaded()))
    return str(waypoints())


@blueprint.get("/export/waypoints.gpx")
def export() -> Response:
    from ...formats.waypoints import format_waypoints

    return download(format_waypoints(logbook().waypoints.all()).encode(), "waypoints.gpx")


@one_page.view
def waypoint(waypoint_id: int) -> str:
    return render_template("waypoint.html", waypoint=found(logbook().waypoints.get, waypoint_id))


@one_page.action
def correct(form: Form, waypoint_id: int) -> Done:
    changed = form.changes({"name": str, "position": values.parse_position})
    note = form.note("note") if form.changed("note") else None
    form.check()
    new = edit_waypoint(logbook(), waypoint_id, note=note, **changed)
    return Done(f"Saved {new.name}, {new.position}.", url_for(".waypoints"))


@one_page.action
def remove(form: Form, waypoint_id: int) -> Done:
    logbook().waypoints.strike(waypoint_id)
    return Done("It is off the list, and can be restored from there.", url_for(".waypoints"))

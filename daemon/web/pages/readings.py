"""Entering readings: of a whole round at once, or of one run with its label."""

from typing import TYPE_CHECKING, Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ....engine.errors import InputError
from ....engine.sights import ROUND_GAP_S
from ... import navigation
from ...logbook import Round, Run
from ...navigation.readings import awaiting, lacks, recent_rounds
from ...wording import naming
from .. import fields
from ..entries import Entries
from ..forms import Done, Form, Page, fragment, refused
from ..state import Outcome, found, logbook, remembered

if TYPE_CHECKING:
    from ....engine.planning.identify import Identification

blueprint = Blueprint("readings", __name__)
round_page, page = Page(blueprint, "/rounds/<int:round_id>/readings"), Page(blueprint, "/runs/<int:run_id>")


@blueprint.get("/readings")
def waiting() -> ResponseReturnValue:
    """The round in hand; else the latest that waits; else a page that waits for the first press."""
    rounds = recent_rounds(logbook())
    in_hand = [each for each in rounds[:1] if _goes_on(each)]
    for round_ in (*in_hand, *(each for each in rounds if each.waiting)):
        return redirect(url_for("readings.of_round", round_id=round_.id))
    return render_template("no_readings.html", last=rounds[0] if rounds else None)


@blueprint.get("/readings/first")
def first_press() -> str:
    """For the script, which goes on to the round when a press comes."""
    rounds = logbook().rounds.latest(1)
    return fragment("awaited", "Readings", round=next((each for each in rounds if each.waiting), None))


def _goes_on(round_: Round) -> bool:
    """Whether a press would now join it."""
    now = navigation.watch_now(logbook())
    if now is None or now.epoch.id != round_.epoch_id or logbook().settings.get("new_round"):
        return False
    return abs(now.watch_s - round_.last_watch_s) <= ROUND_GAP_S


@round_page.view
def of_round(round_id: int) -> str:
    round_ = found(logbook().rounds.get, round_id)
    suggested, refusal = (None, None) if refused("save") else _suggested(round_id)
    return render_template(
        "readings.html",
        round=round_,
        entries=Entries(round_, round_.runs, refused("save")),
        naming=naming,
        suggested=suggested or [],
        no_suggestion=refusal,
    )


@page.view
def run(run_id: int) -> str:
    round_, run = _find(run_id)
    doubted, suggested, refusal = "identify" in request.args, None, None
    if doubted or lacks(run) in ("body", "limb") or (lacks(run) and run.subject.kind == "event"):
        from ...navigation.naming import identify_run

        key = "identify", run_id, doubted
        suggested, refusal = remembered(key, lambda: identify_run(logbook(), run, doubted))
    return render_template(
        "run.html",
        round=round_,
        run=run,
        entries=Entries(round_, [run], refused("save")),
        waits=lacks,
        naming=naming,
        suggested=suggested or [],
        no_suggestion=refusal,
    )


@blueprint.get("/runs/<int:run_id>/rows")
@blueprint.get("/rounds/<int:round_id>/rows")
def rows(**ids: int) -> str:
    """For the script, which adds the presses that come while the page is open."""
    return render_template("parts/entries.html", entries=_entries(None, **ids), flags={})


def _entries(form: Form | None, round_id: int | None = None, run_id: int = 0) -> Entries:
    if round_id is None:
        round_, run = _find(run_id)
        return Entries(round_, [run], form)
    round_ = found(logbook().rounds.get, round_id)
    return Entries(round_, round_.runs, form)


@round_page.action
@page.action
def check(form: Form, **ids: int) -> dict[str, Any]:
    """Judge what has been typed so far, and store nothing."""
    flags, verdict = _entries(form, **ids).judged
    return {"flags": {str(number): flag for number, flag in flags.items()}, "verdict": verdict}


@round_page.action
@page.action
def save(form: Form, **ids: int) -> Done:
    entries = _entries(form, **ids)
    changed = entries.store()
    if "round_id" in ids:
        return _after_round(ids["round_id"], "Saved", heed_flags=changed)
    return _after_run(logbook().sights.get(entries.runs[0].sights[0].id).run_id)


@round_page.action
def labels(form: Form, round_id: int) -> Done:
    """One confirmation for all the runs. Each `label.N` is for the sights `sights.N`; blank is none."""
    from ...navigation.naming import confirm_labels

    own = {each.id for each in found(logbook().rounds.get, round_id).sights}
    answers = []
    for number in form.ids("group"):
        ids = form.ids(f"sights.{number}")
        if not ids or not own >= set(ids):
            raise InputError("Those sights have moved to another round. Look at them again.")
        if f"label.{number}" not in form.sent:
            raise InputError(f"Say what sight {ids[0]} was, or choose Other.")
        answers.append((ids, form.read(f"label.{number}", fields.parse_label)))
    form.check()
    confirm_labels(logbook(), answers)
    for ids, subject in answers:
        if subject is None:
            run_id = logbook().sights.get(ids[0]).run_id
            return Done("Name this one yourself.", url_for("readings.run", run_id=run_id, _anchor="subject"))
    return _after_round(round_id, "The labels are saved")


@page.action
def label(form: Form, run_id: int) -> Done:
    """Take up a suggestion. It may be for only some of the run's sights."""
    from ...navigation.naming import confirm_label

    book, subject = logbook(), fields.subject(form)
    form.check()
    chosen = [each.id for each in _find(run_id)[1].sights if each.id in form.ids("sight")]
    if not chosen:
        raise InputError("Those sights have moved to another run. Look at the round again.")
    confirm_label(book, chosen, subject)
    return _after_run(book.sights.get(chosen[0]).run_id)


def _suggested(round_id: int) -> "Outcome[list[Identification]]":
    from ...navigation.naming import suggest_labels

    return remembered(("labels", round_id), lambda: suggest_labels(logbook(), round_id))


def _after_round(round_id: int, done: str, heed_flags: bool = True) -> Done:
    """Stay while the round needs attention. A flag that is saved again unchanged has been seen."""
    round_ = logbook().rounds.get(round_id)
    here, unread = url_for("readings.of_round", round_id=round_id), awaiting(round_.sights)
    if not unread and _suggested(round_id)[0]:
        return Done(f"{done}. Now confirm what they were.", here)
    if heed_flags and Entries(round_, round_.runs).judged[0]:
        return Done(f"{done}, but check the flagged reading. If it is as you wrote it, save again.", here)
    if unread:
        return Done(f"{done}. Sight {unread[0].id} still needs a reading.", here)
    for each in filter(lacks, round_.runs):
        return Done(f"{done}. This run still needs a {lacks(each)}.", url_for("readings.run", run_id=each.id))
    return Done(f"{done}.", url_for("review.review", round_id=round_id))


def _after_run(run_id: int) -> Done:
    """Stay while this run needs attention; then the next that waits; then the answer."""
    round_, run = _find(run_id)
    if Entries(round_, [run]).judged[0]:
        return Done("Saved, but check the flagged reading.", url_for("readings.run", run_id=run.id))
    for each in (run, *round_.runs):
        if missing := lacks(each):
            which = "This run" if each is run else "The next run"
            return Done(f"Saved. {which} still needs a {missing}.", url_for("readings.run", run_id=each.id))
    return Done("Saved.", url_for("review.review", round_id=round_.id))


def _find(run_id: int) -> tuple[Round, Run]:
    with logbook().database.reading():
        round_ = logbook().rounds.get(found(logbook().sights.of_run, run_id)[0].round_id)
    return round_, next(run for run in round_.runs if run.id == run_id)

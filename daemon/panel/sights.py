"""On the panel: what to shoot, a round's readings and labels, and its answer."""

from collections.abc import Sequence
from dataclasses import replace

from ...engine.angles import format_angle, format_bearing
from ...engine.bodies import BODIES, MOON, SUN
from ...engine.errors import InputError, LunarianError
from ...engine.findings import Finding, finding
from ...engine.planning.chances import Shot
from ...engine.sights import Kind, Limb
from ...engine.times import format_time
from .. import navigation
from ..formats import values
from ..logbook import Logbook, LoggedSight, Subject
from ..navigation import naming, readings
from ..navigation.first_use import require_watch
from ..navigation.timekeeping import keep_date
from ..navigation.today import plan_today
from ..wording import naming as naming_words
from ..wording import today
from ..wording.answer import answer_rows
from ..wording.plan import event_details
from .dialogs import Dialogs
from .figures import angle_text


def tell_findings(ask: Dialogs, findings: Sequence[Finding]) -> None:
    for each in findings:
        ask.tell({"danger": "DANGER", "caution": "Warning", "note": "Note"}[each.severity], each.text)


def shoot(ask: Dialogs, book: Logbook) -> None:
    ask.show(["Working out the sky"])
    plan = plan_today(book, require_watch(book))
    if plan.best is None:
        raise InputError(today.NOTHING)
    listed = [
        (f"{'Best: ' * (each is plan.best)}{today.title(each)}, {today.when(each, plan.utc_s)}", each)
        for each in plan.prospects
    ]
    chosen = ask.choose("What to shoot", listed)
    event = (
        f" At {format_time(chosen.utc_s)[11:]} UTC. {event_details(chosen.event)}." if chosen.event else ""
    )
    ask.tell(today.title(chosen), f"{today.narrowing(chosen)}.{event}")
    while chosen.shots:
        shots = [(_preset(each), Subject(each.body, each.kind, each.limb)) for each in chosen.shots]
        subject = ask.choose("Preset, bearing", [*shots, ("Another body", None)]) or _pick_subject(ask)
        book.settings.choose_next(subject)
        ask.tell("Press at each sight", f"The next press starts a run: {subject}.", "Enter: next run *:end")
        ask.show(["Working out the sky"])  # presets go stale in minutes
        again = (
            each
            for each in plan_today(book, require_watch(book)).prospects
            if each.occasion == chosen.occasion
        )
        chosen = min(again, key=lambda each: abs(each.start_s - chosen.start_s), default=chosen)


def enter_readings(ask: Dialogs, book: Logbook) -> None:
    """Each is stored as it is typed. With none waiting, one of the last round's may be corrected."""
    rounds = readings.recent_rounds(book)
    if not rounds:
        raise InputError(finding("log-has-no-sights", data_dir=str(book.data_dir)))
    round_ = next((each for each in rounds if any(map(readings.lacks, each.runs))), None)
    if round_ is None:
        round_ = rounds[0]
        _mend(ask, book, ask.choose("Correct which?", [(_listed(each), each) for each in round_.sights]))
    waiting, last_deg = readings.awaiting(round_.sights), None
    for number, logged in enumerate(waiting, 1):
        last_deg = (
            _ask_reading(ask, book, logged, f"Reading {number} of {len(waiting)}", last_deg) or last_deg
        )
    _label(ask, book, round_.id)
    round_ = book.rounds.get(round_.id)
    for run in round_.runs:
        if readings.has_readings_to_judge(sights := [each.sight for each in run.sights]):
            tell_findings(
                ask, [each for each in readings.judge_run(book, round_, sights, None) if each.sights]
            )
    show_answer(ask, book, round_.id)


def show_answer(ask: Dialogs, book: Logbook, round_id: int | None = None) -> None:
    ask.show(["Working the round"])
    round_id = round_id or next((each.id for each in book.rounds.latest(1)), None)
    solution = navigation.solve_round(book, round_id)
    tell_findings(ask, [each for each in solution.findings if each.severity == "danger"])
    rows = answer_rows(solution.answer)
    for part in filter(None, (rows[:2], rows[2:])):
        ask.tell(f"Round {round_id}", "\n".join("\n".join(row) for row in part))
    tell_findings(ask, [each for each in solution.findings if each.severity == "caution"])
    if round_id and navigation.finds_lost_date(solution):
        ask.confirm(
            "Keep this date?",
            "The watch is far out. Later rounds will start from the time that this one found.",
        )
        keep_date(book, round_id, solution)


def _ask_reading(
    ask: Dialogs, book: Logbook, logged: LoggedSight, title: str, last_deg: float | None
) -> float | None:
    degrees = "" if last_deg is None else str(int(last_deg))

    def read(typed: str) -> float | None:
        reading_deg = (
            values.parse_angle(angle_text(degrees * typed.startswith(".") + typed)) if typed else None
        )
        return replace(logged.sight, reading_deg=reading_deg).reading_deg  # which checks its range

    hint = f"{format_time(logged.sight.watch_s)[11:]} {_short(logged.sight)}"[:21] + "\nSuch as 51.36.0"
    hint += f"\nor .36.0 for {degrees}°" * bool(degrees)
    reading_deg = ask.ask(title, hint, read, lambda each: "" if each is None else format_angle(each))
    if reading_deg is not None:
        book.sights.enter_readings({logged.id: reading_deg})
    elif ask.choose("No reading", [("Leave it for now", False), ("Strike it out", True)]):
        book.sights.strike([logged.id])
    return reading_deg


def _label(ask: Dialogs, book: Logbook, round_id: int) -> None:
    ask.show(["Working out the sky"])
    try:
        suggested = naming.suggest_labels(book, round_id)
    except LunarianError as error:
        suggested = []
        ask.tell("No suggestion", str(error))
    for found in suggested:
        first = found.trace.sights[0]
        if caveat := naming_words.caveat(found):
            ask.tell(f"At {format_time(first.watch_s)[11:]}", caveat)
        guesses = [
            (_short(each), Subject(each.body, each.kind, each.limb, each.event))
            for each in found.suggestions[:4]
        ]
        subject = ask.choose(
            f"What was {format_time(first.watch_s)[11:]}?", [*guesses, ("Another body", None)]
        )
        naming.confirm_label(book, naming.sight_ids(found), subject or _pick_subject(ask))
    for run in book.rounds.get(round_id).runs:
        if readings.lacks(run) in ("body", "limb") and not readings.awaiting(run.sights):
            ask.tell("Name this run", _listed(run.sights[0]))
            naming.confirm_label(book, [each.id for each in run.sights], _pick_subject(ask))


def _mend(ask: Dialogs, book: Logbook, logged: LoggedSight) -> None:
    struck = logged.sight.struck
    how = ask.choose(
        f"Sight {logged.id}",
        [("Type its reading", 1), ("Name its run", 2), ("Restore it" if struck else "Strike it out", 3)],
    )
    if how == 1:
        _ask_reading(ask, book, logged, f"Sight {logged.id}", None)
    elif how == 2:
        naming.confirm_label(
            book, [each.id for each in book.sights.of_run(logged.run_id)], _pick_subject(ask)
        )
    else:
        (book.sights.restore if struck else book.sights.strike)([logged.id])


def _pick_subject(ask: Dialogs) -> Subject:
    kinds: list[tuple[str, Kind]] = [("Altitude", "altitude"), ("Lunar distance", "lunar")]
    kind = ask.choose("Kind of sight", kinds)
    body = ask.choose("Body", [(each, each) for each in BODIES if (each, kind) != (MOON, "lunar")])
    limbs: tuple[Limb, ...] = (
        ("near", "far") if kind == "lunar" else ("lower", "upper") * (body in (SUN, MOON))
    )
    title = "The Moon's limb" if kind == "lunar" else "Limb"
    return Subject(
        body, kind, ask.choose(title, [(each.capitalize(), each) for each in limbs]) if limbs else None
    )


def _short(subject: object) -> str:
    """`Sun lunar near`, `Moon upper`, `Vega`."""
    body, kind, limb, event = (getattr(subject, name, None) for name in ("body", "kind", "limb", "event"))
    return " ".join(filter(None, (body, "lunar" * (kind == "lunar" and bool(body)), limb, event)))


def _preset(shot: Shot) -> str:
    return (
        f"{_short(shot)} x{shot.count}: {format_angle(shot.preset_deg)} at {format_bearing(shot.azimuth_deg)}"
    )


def _listed(logged: LoggedSight) -> str:
    sight = logged.sight
    reading = (
        "struck out" if sight.struck else "" if sight.reading_deg is None else format_angle(sight.reading_deg)
    )
    return f"{format_time(sight.watch_s)[11:]} {reading} {_short(sight)}"

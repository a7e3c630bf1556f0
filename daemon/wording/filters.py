"""The templates' filters. Files that stand alone share them, so nothing here knows of Flask."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ...engine import angles, times
from ...engine.bodies import ALL_PLANETS, MOON, SATELLITES, STARS, SUN
from ...engine.results import SIGMAS_95, SIGMAS_95_ELLIPSE
from ...engine.sailing import Position
from ...engine.sights import EVENTS, Sight
from ...engine.words.grammar import counted, sentence
from .answer import answer_rows, current_row, format_age, range_s
from .findings import DANGER, Offer

TEMPLATES, STYLES = Path(__file__).with_name("templates"), Path(__file__).with_name("styles")
STYLE_SHEETS = ("base.css", "report.css")


def install(environment: Environment, offer: Offer = lambda _: "") -> None:
    """A file that stands alone offers no remedies."""
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.undefined = StrictUndefined
    environment.filters.update(
        angle=angles.format_angle,
        bearing=angles.format_bearing,
        counted=counted,
        day=day,
        figure=figure,
        minute=minute,
        place=place,
        range_s=range_s,
        remedy=offer,
        sentence=sentence,
        signed=signed,
        time=times.format_time,
        watch=watch,
        watch_error=times.format_watch_error,
        watch_time=times.format_watch,
    )
    environment.globals.update(
        DANGER=DANGER,
        EVENTS=[(name, sentence(name)) for name in EVENTS],
        NEAR_BODIES=(SUN, MOON, *ALL_PLANETS),
        SATELLITES=SATELLITES,
        SIGMAS_95=SIGMAS_95,
        SIGMAS_95_ELLIPSE=SIGMAS_95_ELLIPSE,
        STARS=sorted(STARS),
        answer_rows=answer_rows,
        current_row=current_row,
        format_age=format_age,
    )


def standing_alone(template: str, style_sheets: Iterable[str], **context: object) -> Iterator[str]:
    """One file that needs no other, in pieces."""
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    install(environment)
    style = "".join((STYLES / name).read_text(encoding="utf-8") for name in style_sheets)
    return environment.get_template(template).generate(style=Markup(style), **context)


def day(instant_s: float) -> str:
    """`Monday 1 June`."""
    moment = times.to_datetime(instant_s)
    return f"{moment:%A} {moment.day} {moment:%B}"


def minute(instant_s: float) -> str:
    """`1 Jun 18:42`."""
    moment = times.to_datetime(instant_s)
    return f"{moment.day} {moment:%b %H:%M}"


def place(position: Position | None) -> Markup:
    """A line may break between the latitude and the longitude, but not within either."""
    if position is None:
        return Markup()
    halves = angles.format_latitude(position.latitude_deg), angles.format_longitude(position.longitude_deg)
    return Markup(" ").join(Markup('<span class="whole-words">{}</span>').format(half) for half in halves)


def figure(value: float | None) -> str:
    """A number for a field; blank for none."""
    return "" if value is None else f"{round(value, 2):g}"


def signed(value: float, decimals: int = 1) -> str:
    """`+0.3` or `−0.3`, and no sign on nothing."""
    size = f"{abs(value):.{decimals}f}"
    return size if not float(size) else f"{'+' if value > 0 else '−'}{size}"


def watch(sight: Sight, decimals: int = 0) -> str:
    """What the watch showed, with its offset if it keeps zone time."""
    return times.format_watch(sight.watch_s, sight.zone_s, decimals=decimals)

"""The pack's permanent tables, a sheet at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TypeVar

from ...engine import almanac
from ...engine.angles import format_angle
from ...engine.methods.sheet import Section, Step
from ...engine.methods.steps.rough_time import HORIZON_DEG
from ...engine.methods.steps.triangle import cos, hour_angle_deg, sin
from ...engine.sky.refraction import Air, dip_arcmin
from ...engine.tables import figures

_Row = TypeVar("_Row")
_Head = TypeVar("_Head")
_S_DEGREES = 15  # to a sheet
_MINUTES = {f"{minute}'": minute for minute in range(61)}
_ALTITUDES_DEG = (
    *(sixth / 6 for sixth in range(18, 48)),
    *(half / 2 for half in range(16, 40)),
    *range(20, 40),
    *range(40, 91, 2),
)
_EYES_M = (1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 15, 20, 30)


def grid(
    title: str,
    note: str,
    rows: Mapping[str, _Row],
    heads: Mapping[str, _Head],
    cell: Callable[[_Row, _Head], str],
) -> Section:
    steps = (
        Step(label, None, "", cell(row, across), head)
        for head, across in heads.items()
        for label, row in rows.items()
    )
    return Section(title, tuple(steps), note)


def _labelled(pattern: str, values: Iterable[_Row]) -> dict[str, _Row]:
    return {pattern.format(each): each for each in values}


def _listed(title: str, note: str, rows: Mapping[str, float], of: Callable[[float], float]) -> Section:
    return grid(title, note, rows, {"": None}, lambda row, _: f"{of(row):.2f}'")


def _by_rules(
    title: str, note: str, rows: Mapping[str, _Row], rules: Mapping[str, Callable[[_Row], str]]
) -> Section:
    return grid(title, note, rows, rules, lambda row, rule: rule(row))


def permanent_tables() -> Iterator[tuple[str, str, list[Section]]]:
    """Each sheet's classes in paper.css, its heading and its tables."""
    yield "table side", "Corrections", list(correction_sections())
    yield "table", "Parallax, and sunrise and sunset", [_parallax(), _half_days()]
    yield "table", "Increments", [_increments()]
    for first_deg in range(0, 90, _S_DEGREES):
        yield "table both-ways", "S and C", [_s_table(first_deg)]
    yield "table", "G table", list(_g_tables())
    yield "table", "Proportional logarithms", [_proportional_logarithms()]


def correction_sections() -> Iterator[Section]:
    air = Air()
    for part in (_ALTITUDES_DEG[:50], _ALTITUDES_DEG[50:]):
        rows = {format_angle(each, 0): float(each) for each in part}
        yield _listed("Refraction", "By Ha. Subtract.", rows, lambda each: float(air.refraction_arcmin(each)))
    yield _listed("Dip", "By height of eye. Subtract.", _labelled("{:g} m", _EYES_M), dip_arcmin)
    hps_arcmin = _labelled("{:.1f}'", (fifth / 5 for fifth in range(269, 309)))
    yield _listed("Moon's SD", "By HP.", hps_arcmin, lambda each: almanac.SD_PER_HP * each)
    yield grid(
        "Weather",
        "Multiply refraction by this, by hPa.",
        _labelled("{} °C", range(-20, 45, 5)),
        _labelled("{}", range(970, 1051, 20)),
        lambda c, hpa: f"{float(Air(c, hpa).refraction_arcmin(20.0) / air.refraction_arcmin(20.0)):.3f}",
    )


def _parallax() -> Section:
    def at(hp_arcmin: float) -> Callable[[int], str]:
        return lambda up_deg: f"{figures.parallax_arcmin(hp_arcmin, up_deg):.2f}"

    rules = {f"HP {hp_arcmin}'": at(hp_arcmin) for hp_arcmin in range(53, 63)} | {
        "Sun": at(figures.SUN_HP_ARCMIN),
        "cos": lambda up_deg: f"{cos(up_deg):.3f}",
        "sin": lambda up_deg: f"{sin(up_deg):.3f}",
        "Augmentation": lambda up_deg: f"{figures.augmentation_arcmin(up_deg):.2f}",
    }
    note = "Minutes to add, by altitude after refraction. For a planet, or HP's odd tenths, multiply by cos."
    return _by_rules("Parallax table", note, _labelled("{}°", range(0, 91, 2)), rules)


def _half_days() -> Section:
    def cell(dec_deg: int, latitude_deg: int) -> str:
        hours, minutes = divmod(round(4 * (hour_angle_deg(latitude_deg, dec_deg, HORIZON_DEG, 1) or 0)), 60)
        return f"{hours}h {minutes:02d}m"

    note = (
        "By declination (+ if named as the latitude) and latitude. For a rough UT, take it from or add it to "
        "the Sun's meridian passage, then add 4 minutes for each degree of west longitude, or subtract for "
        "east."
    )
    rows, heads = _labelled("{:+}°", range(-24, 25, 3)), _labelled("{}°", range(0, 61, 5))
    return grid("From noon to sunrise or sunset", note, rows, heads, cell)


def _increments() -> Section:
    def part(arcmin_per_hour: float) -> Callable[[int], str]:
        return lambda minutes: f"{arcmin_per_hour * minutes / 60:.1f}"

    rates = almanac.SUN_ARCMIN_PER_HOUR, almanac.ARIES_ARCMIN_PER_HOUR, almanac.MOON_ARCMIN_PER_HOUR
    heads = dict(zip(("Sun, planets", "Aries", "Moon"), rates, strict=True))
    rules: dict[str, Callable[[int], str]] = {
        head: partial(lambda rate, minutes: format_angle(rate * minutes / 3600), rate)
        for head, rate in heads.items()
    }
    rules |= {"s": part(rates[0] / 60), "s, Moon": part(rates[2] / 60)}
    rules |= {f"{arcmin}'": part(arcmin) for arcmin in range(1, 19)}
    note = (
        "Enter with the minutes past the hour; then with the seconds, under s. On the right are the v and d "
        "corrections, by the nearest minute: for 7.4', add a tenth of the figure under 4' to that under 7'."
    )
    return _by_rules("", note, _labelled("{}", range(60)), rules)


def _s_table(first_deg: int) -> Section:
    def cell(minute: int | None, degree: int | None) -> str:
        if minute is None or degree is None:
            return f"{89 - degree}°" if degree is not None else "C" if minute is None else f"{60 - minute}'"
        return str(figures.s_of(degree + minute / 60)) if degree or minute else "-"

    degrees = range(first_deg, first_deg + _S_DEGREES)
    rows: dict[str, int | None] = {**_MINUTES, "C": None}
    heads: dict[str, int | None] = {**_labelled("{}°", degrees), "C": None}
    note = (
        "For S, enter at the top and left; for C, at the foot and right. Above 90°, use 180° less the angle. "
        "Interpolate. S is a million times the log cosecant, and C the log secant."
    )
    title = f"S from {first_deg}° to {degrees.stop}°, and C from {90 - degrees.stop}° to {90 - first_deg}°"
    return grid(title, note, rows, heads, cell)


def _g_tables() -> Iterator[Section]:
    def sums(title: str, note: str, rows: Sequence[int], heads: Sequence[int]) -> Section:
        return grid(
            title, note, _labelled("{}", rows), _labelled("+{}", heads), lambda a, b: str(figures.g_of(a + b))
        )

    note = "By the difference of P and Q: the row plus the column. Interpolate."
    yield sums("", note, range(0, 3_000_000, 75_000), range(0, 75_000, 5000))
    yield sums(
        "Greater differences",
        "Beyond these, G is 0.",
        range(3_000_000, 6_000_000, 750_000),
        range(0, 750_000, 50_000),
    )
    yield grid(
        "For the curve",
        "Seconds, by the interval and the change in the daily page's P.L. from one column to the next. Add "
        "them "
        "if the P.L. is falling, and subtract them if it is rising.",
        {f"{minutes // 60}h {minutes % 60:02d}m": 60 * minutes for minutes in range(0, 181, 15)},
        _labelled("{:.4f}", (0.002 * step for step in range(13))),
        lambda interval_s, fall: f"{figures.curve_s(interval_s, fall):.0f}",
    )


def _proportional_logarithms() -> Section:
    def cell(minute: int | None, head: tuple[int, int]) -> str:
        degree, tenths = head
        if minute is None:
            return f"{degree}h {6 * tenths:02d}s"
        angle_deg = degree + (minute + tenths / 10) / 60
        return f"{float(almanac.proportional_logarithm(angle_deg)):.4f}" if angle_deg else "-"

    rows: dict[str, int | None] = {**_labelled("{}", range(60)), "Time": None}
    heads = {f"{degree}° .{tenths}": (degree, tenths) for degree in range(3) for tenths in range(0, 10, 2)}
    note = (
        "The minutes are on the left. For an angle, its degrees and tenths of a minute are at the top; for a "
        "time, its hours and seconds are at the foot. Interpolate. P.L. is log(3° / angle), or log(3h / "
        "time)."
    )
    return grid("", note, rows, heads, cell)

"""Sight books as navigators keep them: each is read rightly, or refused with its cause."""

import csv
import io
import json
import random
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

import openpyxl
import pytest
import xlwt
from odf import opendocument, style, table, text
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from lunarian.daemon.formats import ReadOptions, parse_sights
from lunarian.engine import Position, Sight
from lunarian.engine.errors import InputError
from lunarian.engine.sailing import distance_nm
from support import CASES
from support.refusals import refused

BOOKS = json.loads((CASES / "books" / "expected.json").read_text())
ZD_H = 8  # so that the zone's date is not Greenwich's


@pytest.mark.parametrize("name", BOOKS)
def test_a_shared_book(lunarian, name):
    case = BOOKS[name]
    result = lunarian("solve", "--json", CASES / "books" / name, *case["options"])
    assert all(word in result.output.lower() for word in case.get("says", ()))
    if result.exit_code == 2 and case.get("may_refuse"):
        assert "line " in result.stderr
        return
    found, true = json.loads(result.stdout), case.get("answer", {})
    assert result.exit_code == 0, result.stderr
    if "watch_error_s" in true:
        assert found["watch_error_s"] == pytest.approx(true["watch_error_s"], abs=case["tolerance_s"])
    if "latitude_deg" in true:
        places = (Position(each["latitude_deg"], each["longitude_deg"]) for each in (found, true))
        assert distance_nm(*places) <= case["tolerance_nm"]


def known_sights(chance):
    start = datetime(
        2026, 4, 16, chance.choice([2, 14]), chance.randrange(40), chance.randrange(60), tzinfo=UTC
    )
    runs = [
        ("Sun", "altitude", "lower", 9),
        ("Regulus", "lunar", "far", 0.4),
        ("Moon", "altitude", "upper", -11),
        ("Vega", "altitude", None, 5),
    ]
    sights, error = [], chance.choice([-1.3, 2.0])
    for body, kind, limb, step_arcmin in chance.sample(runs, 3):
        first_arcmin = chance.randrange(6000, 42000) / 10
        for k in range(3):
            reading_deg = round(first_arcmin + k * step_arcmin, 1) / 60
            at_s = start.timestamp() + 61 * len(sights)
            sights.append(Sight(at_s, body, kind, limb, reading_deg, eye_m=2.5, index_error_arcmin=error))
    return [replace(sights[0], dr=Position(-29.5, -123.25)), *sights[1:]]


def written(sights, chance):
    """Columns of a heading, a second heading and cells, in one of many layouts; and whether one is a trap."""
    pick = chance.choice
    language = pick([0, 0, 0, 1, 2])
    utc = [datetime.fromtimestamp(each.watch_s, UTC) for each in sights]
    local = [each - timedelta(hours=ZD_H) for each in utc]
    clock = pick(["%H:%M:%S", "%Hh%Mm%Ss", "%Hh%M'%S\"", "%H-%M-%S"])
    day = pick(["%Y-%m-%d", "%d %b %Y", "%d.%m.%Y"])

    def named(*names):
        return pick(names[min(language, len(names) - 1)].split("|"))

    def column(heading, times, form, under=""):
        return heading, under, [each.strftime(form) for each in times]

    def sparse(cells, keys=None):
        """As they are; or given once for each run, with blanks or dittos below."""
        keys, mark = keys or cells, pick([None, None, "", '"', "do."])
        return [
            mark
            if k and mark is not None and cell and keys[k] == keys[k - 1] and cell == cells[k - 1]
            else cell
            for k, cell in enumerate(cells)
        ]

    zd = "ZD", "", sparse([f"+{ZD_H}"] * len(sights))
    dates = lambda heading, times: (heading, "", sparse(column("", times, day)[2]))  # noqa: E731
    when = pick(
        [
            [
                dates(named("Date", "Datum", "Date"), utc),
                column(named("Time|UTC|WT|Time (GMT)", "Uhrzeit", "Heure TU"), utc, clock),
            ],
            [dates("Date", utc), column("UTC", utc, clock), zd],
            [dates("Date", local), column(pick(["ZT", "WT", "Time (local)"]), local, clock), zd],
            [dates("Greenwich date", utc), column("ZT", local, clock), zd],
            [dates("Local date", local), column("GMT", utc, clock), zd],
            [
                dates("Local date", local),
                column("ZT", local, "%H%M"),
                zd,
                dates("Date (UT)", utc),
                column("UT", utc, clock),
            ],
            [
                dates("Date", utc),
                column("Hour", utc, "%H"),
                column("Min", utc, "%M"),
                column("Sec", utc, "%S"),
            ],
            [
                dates("Date", utc),
                column("UTC", utc, "%H", "h"),
                column("", utc, "%M", "m"),
                column("", utc, "%S", "s"),
            ],
            [
                column("Day", utc, "%d"),
                column("Month", utc, pick(["%m", "%b"])),
                column("Year", utc, "%Y"),
                column("UT", utc, clock),
            ],
            [dates("Date", local), column("Time", local, "%I:%M:%S"), column("AM/PM", local, "%p"), zd],
        ]
    )
    names = [
        {"Sun": pick(["Sun", "☉"]), "Moon": pick(["Moon", "☽"])},
        {"Sun": "Sonne", "Moon": "Mond", "Vega": "Wega"},
        {"Sun": "Soleil", "Moon": "Lune", "Vega": "Véga"},
    ][language]
    limbs = [
        pick([("LL", "UL", "far"), ("lower", "upper", "Far")]),
        pick([("U", "O", "fern"), ("UR", "OR", "fern")]),
        ("inf", "sup", "éloigné"),
    ][language]
    limb = [dict(zip(("lower", "upper", "far"), limbs, strict=True)).get(each.limb, "") for each in sights]
    pair = pick(["{}", "Moon / {}", "{}-Moon"])
    bodies = [
        (pair if each.kind == "lunar" else "{}").format(names.get(each.body, each.body)) for each in sights
    ]
    what = [
        (named("Body|Object", "Gestirn", "Astre"), "", sparse(bodies)),
        (named("Limb", "Rand", "Bord"), "", sparse(limb, bodies)),
    ]
    if not language and chance.random() < 0.3:
        what = [
            (
                "Body",
                "",
                sparse(
                    [f"{body}{' ' * (len(its) > 2)}{its}" for body, its in zip(bodies, limb, strict=True)]
                ),
            )
        ]

    parts = [divmod(round(each.reading_deg * 600), 600) for each in sights]
    degrees, minutes = [str(each) for each, _ in parts], [f"{tenths / 10:04.1f}" for _, tenths in parts]
    hs, form = (
        named("Hs|Sextant altitude", "Sextantablesung", "Hauteur instrumentale"),
        pick(["{} {}", "{}°{}'", "{}-{}", "{}.{}", "{}d{}m"]),
    )
    whole = [form.format(*each) for each in zip(degrees, minutes, strict=True)]
    kept = [k and (bodies[k], degrees[k]) == (bodies[k - 1], degrees[k - 1]) for k in range(len(sights))]
    angle = pick(
        [
            [(hs, "", whole)],
            [(hs, "", [its if same else each for each, its, same in zip(whole, minutes, kept, strict=True)])],
            [(hs, "", sparse(degrees, bodies)), (pick(["min", "", "'"]), "", minutes)],
            [(hs, "deg", degrees), ("", "min", minutes)],
        ]
    )
    once = lambda cell: [cell, *[pick(["", '"'])] * (len(sights) - 1)]  # noqa: E731
    error, side = sights[0].index_error_arcmin, "on" if sights[0].index_error_arcmin > 0 else "off"
    index = pick(
        [
            [(named("IE", "Indexfehler", "Erreur d'index"), "", once(f"{error:+}"))],
            [(named("I.C.", "Ib", "Correction d'index"), "", once(f"{-error:+}"))],
            [(pick(["IC", "IE"]), "", once(str(abs(error)))), (pick(["On/Off", ""]), "", once(side))],
        ]
    )
    west = "O" if language == 2 else "W"
    dr = pick(
        [
            [
                (named("DR L|Lat", "Breite", "Latitude"), "", once("29 30.0 S")),
                (named("DR Lo|Long", "Länge", "Longitude"), "", once(f"123 15.0 {west}")),
            ],
            [("DR", "Lat", once("29°30.0'S")), ("", "Lon", once("123°15.0'W"))],
        ]
    )
    eye = [(named("HE|Height of eye (m)", "Augeshöhe", "Hauteur d'œil"), "", once("2.5"))]
    more = pick(
        [
            [],
            [("Zn", "", ["123"] * len(sights))],
            [("Weather", "", once("SW 4"))],
            [("Skipper", "", once("Self"))],
        ]
    )
    trap = chance.random() < 0.15
    if trap:  # each stands for what it replaces, in words that the reader does not have
        eye, index = pick(
            [
                ([("Ooghoogte", *eye[0][1:])], index),
                (eye, [("Index", "", once(f"{error:+}"))]),
                ([("Dip", "", once("-2.8"))], index),
            ]
        )
    groups = [what, angle, index, dr, eye, more]
    chance.shuffle(groups)
    return [each for group in (when, *groups) for each in group], trap


def as_xlsx(rows, struck=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row])
    for line, number in struck:
        book.active.cell(line, number).font = Font(strike=True)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_xls(rows, struck=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sights")
    for line, row in enumerate(rows, 1):
        for number, cell in enumerate(row, 1):
            shown = {time: "hh:mm:ss", datetime: "yyyy-mm-dd"}.get(type(cell), "General")
            sheet.write(
                line - 1,
                number - 1,
                cell,
                xlwt.easyxf("font: struck_out on" * ((line, number) in struck), shown),
            )
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_ods(rows, struck=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sights")
    (through := style.Style(name="through", family="table-cell")).addElement(
        style.TextProperties(textlinethroughstyle="solid")
    )
    book.automaticstyles.addElement(through)
    for line, row in enumerate(rows, 1):
        sheet.addElement(written_row := table.TableRow())
        for number, cell in enumerate(row, 1):
            typed = {"stylename": through} if (line, number) in struck else {}
            if isinstance(cell, datetime):
                typed |= {"valuetype": "date", "datevalue": cell.date().isoformat()}
            elif isinstance(cell, time):
                typed |= {"valuetype": "time", "timevalue": cell.strftime("PT%HH%MM%SS")}
            elif isinstance(cell, float):
                typed |= {"valuetype": "float", "value": cell}
            written_row.addElement(written_cell := table.TableCell(**typed))
            written_cell.addElement(
                text.P(text=cell if isinstance(cell, str) else "1")
            )  # as a narrow format shows it
        written_row.addElement(table.TableCell(numbercolumnsrepeated=16_000))
    sheet.addElement(table.TableRow(numberrowsrepeated=1_000_000))
    book.spreadsheet.addElement(sheet)
    book.write(stream := io.BytesIO())
    return stream.getvalue()


def as_text(rows, chance):
    if (separator := chance.choice([",", ";", "\t", "by hand", "lined up"])) == "by hand":
        return "".join(";".join(row) + "\n" for row in rows).encode()
    if separator == "lined up" and len(rows) == 10 and all(rows[0]):
        widths, align = (
            [max(map(len, each)) for each in zip(*rows, strict=True)],
            chance.choice([str.ljust, str.rjust]),
        )
        return "".join("  ".join(map(align, row, widths)) + "\n" for row in rows).encode()
    csv.writer(stream := io.StringIO(), delimiter=separator[0] if len(separator) == 1 else ";").writerows(
        rows
    )
    return stream.getvalue().encode()


def essentials(sights):
    return [
        (
            each.watch_s,
            each.body,
            each.kind,
            each.limb,
            round(each.reading_deg, 6),
            each.dr,
            each.eye_m,
            each.index_error_arcmin,
        )
        for each in sights
    ]


def test_known_sights_in_many_layouts_are_read_rightly_or_refused():
    for seed in range(400):
        sights = known_sights(chance := random.Random(seed))
        columns, trap = written(sights, chance)
        upper, lower, cells = zip(*columns, strict=True)
        rows = [upper, *[lower] * any(lower), *zip(*cells, strict=True)]
        data = chance.choice([as_xlsx, as_xls, as_ods])(rows) if seed % 8 == 0 else as_text(rows, chance)
        try:
            found = parse_sights(data, f"book {seed}").sights
        except InputError as refusal:
            # Minutes alone may also be the decimal degrees of the same run.
            assert refusal.findings[0].code == ("column-unexplained" if trap else "degrees-unclear"), (
                refusal,
                rows,
            )
        else:
            assert not trap and essentials(found) == essentials(sights), (seed, rows)


def read(*lines, **options):
    return parse_sights("\n".join(lines).encode(), "book", ReadOptions(**options), need_dr=False)


@pytest.mark.parametrize(
    ("code", "lines"),
    [
        ("times-differ", ["Date;ZT;ZD;UTC;Body;Hs", "2026-04-16;10:20:12;-4;14:20:12;Vega;40 10.0"]),
        (
            "dates-differ",
            ["Local date;UTC date;ZT;ZD;Body;Hs", "2026-04-16;2026-04-16;18:20:12;+8;Vega;40 10.0"],
        ),
        ("date-of-which", ["Date;ZT;ZD;GMT;Body;Hs", "2026-04-16;18:20;+8;02:20:12;Vega;40 10.0"]),
        ("zone-missing", ["Local date;UTC;Body;Hs", "2026-04-16;02:20:12;Vega;40 10.0"]),
        ("chronometer-zone", ["Date;Chronometer;ZD;Body;Hs", "2026-04-16;10:20:12;+4;Vega;40 10.0"]),
        ("watch-error-unsigned", ["Date;WT;WE;Body;Hs", "2026-04-16;10:20:12;+12;Vega;40 10.0"]),
        ("observed-unclear", ["Date;Heure;Astre;Ho", "2026-04-16;10:20:12;Véga;40 10.0"]),
        ("value-astray", ["Height of eye: 3 m", "Date;UTC;Body;Hs", "2026-04-16;10:20:12;Vega;40 10.0"]),
        ("value-astray", ["All times are UTC-4", "Date;Time;Body;Hs", "2026-04-16;10:20:12;Vega;40 10.0"]),
        (
            "value-astray",
            ["Date;UTC;Body;Hs;IE", "2026-04-16;10:20:12;Vega;40 10.0;1", "Dropped it. IE now 3.0 off"],
        ),
        ("column-unexplained", ["Date;UTC;Body;Hs;Used?", "2026-04-16;10:20:12;Vega;40 10.0;no"]),
        ("column-unexplained", ["Date;UTC;Body;Hs;Stopwatch", "2026-04-16;10:20:12;Vega;40 10.0;0:12"]),
        ("column-unexplained", ["Date;UTC;Body;Hs;;IE", "2026-04-16;10:20:12;Vega;40 10.0;-;1.5"]),
        ("degrees-unclear", ["Date;UTC;Body;Hs", "2026-04-16;10:20:12;Vega;40 55.0", ";10:21:12;;05.0"]),
        ("body-blank", ["Date;UTC;Body;Hs", "2026-04-16;10:20:12;Vega;40 55.0", ";10:21:12;;23 05.0"]),
    ],
)
def test_what_could_be_read_two_ways_is_refused(code, lines):
    with refused(code):
        read(*lines)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("WT;WE", "10:20:12;12 s fast"),
        ("WT;WE", "10:20:12;F 0:12"),
        ("Chronometer;ZD;UTC", "10:20:12;+4;10:20:00"),
        ("WT;WE;ZT;ZD", "06:20:12;-12;06:20:00;+4"),
    ],
)
def test_what_a_book_says_of_its_watch_is_a_time_check(headings, cells):
    lines = f"Date;{headings};Body;Hs", f"2026-04-16;{cells};Vega;40 10.0"
    (check,) = read(*lines).time_checks
    assert (datetime.fromtimestamp(check.utc_s, UTC).time(), check.watch_s - check.utc_s) == (
        time(10, 20),
        12,
    )
    assert not read(*lines, watch_error_s=12.0).time_checks
    with refused("watch-error-differs"):
        read(*lines, watch_error_s=-30.0)


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_a_workbooks_dates_numbers_and_struck_cells(save):
    rows = [
        ["Date", "UTC", "Body", "Hs", "min", "IE"],
        [datetime(2026, 4, 16), time(10, 20, 12), "Vega", 40.0, 10.25, 1.5],
        ["", time(10, 21, 2), "", "", 18.5, ""],
    ]
    first, second = parse_sights(
        save(rows, [(2, number) for number in range(1, 7)]), "book", need_dr=False
    ).sights
    assert (first.struck, second.struck, second.index_error_arcmin, second.body) == (True, False, 1.5, "Vega")
    assert (second.watch_s, second.reading_deg) == (
        datetime(2026, 4, 16, 10, 21, 2, tzinfo=UTC).timestamp(),
        40 + 18.5 / 60,
    )
    with refused("cell-struck-through"):
        parse_sights(save(rows, [(2, 6)]), "book")
    with pytest.raises(InputError, match="damaged"):
        parse_sights(save(rows)[:700], "book")


def test_a_correction_within_a_cell_is_refused():
    mended = CellRichText("40 ", TextBlock(InlineFont(strike=True), "10"), " 12.5")
    with refused("partly-struck-through"):
        parse_sights(as_xlsx([["Time", "Body", "Hs"], ["2026-04-16 10:20:12", "Vega", mended]]), "book")


def test_a_preview_shows_the_columns_and_one_can_be_chosen(lunarian, tmp_path, data_dir):
    (book := tmp_path / "book.csv").write_text(
        "Date;UTC;Ster;Hs;Ooghoogte\n2026-04-16;10:20:12;Vega;40 10.0;3\n"
    )
    result = lunarian("import", book, "--preview", "--column", "ster=body")
    assert (
        result.exit_code == 2
        and "Ooghoogte  not understood" in result.stdout
        and "--column 5=" in result.stderr
    )
    chosen = "--column", "ster=body", "--column", "5=eye_m"
    said = lunarian("import", book, "--preview", *chosen).stdout
    assert "height of eye" in said and "40°10.0'  eye 3 m" in said and not data_dir.exists()
    assert lunarian("import", book, "--column", "ster=body", "--column", "5=hight").exit_code == 2
    assert "Imported 1 sight" in lunarian("import", book, *chosen).stdout

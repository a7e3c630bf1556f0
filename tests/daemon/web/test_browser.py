"""The page in a real Chromium."""

import re
import threading
from statistics import mean

import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from lunarian.daemon import access
from lunarian.daemon.logbook import Logbook
from support.box import empty_log
from support.browser import SIZES, opened
from support.cases import case_sights
from support.logs import T0, press
from support.page import Visitor, box_showing, import_case
from support.rounds import DUSK, STARS, read_runs, set_sail
from support.thumb import SkippingBox, Thumb, keys_for, take_round

BURCH_S = 845.3  # the watch error that his seven lunars give from their known place
UPKEEP = (
    "box",
    "checklist",
    "alerts",
    "gps",
    "backup",
    "passphrase",
    "power",
    "index-error",
    "arc-error",
    "practice",
)
MINUTES = ("36.0", "37.6", "39.2", "40.0", "41.8", "42.7", "43.6")


@pytest.fixture
def url(book):
    """The page, served from this process."""
    server = make_server("127.0.0.1", 0, Visitor(book.data_dir).app, threaded=True)
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    yield f"http://127.0.0.1:{server.port}/"
    server.shutdown()


@pytest.fixture
def phone(browser, url):
    with opened(browser, url) as page:
        yield page


def watch_error_s(page):
    shown = page.locator("#answer .watch-error b").inner_text()
    minutes, seconds = re.fullmatch(r"(\d+) min (\d+) s fast", shown).groups()
    return 60 * int(minutes) + int(seconds)


@pytest.mark.parametrize("size", SIZES)
def test_from_presses_to_the_watch_error(browser, data_dir, tmp_path, size):
    sights = case_sights("burch-2000")
    empty_log(data_dir)
    with (
        SkippingBox(data_dir, tmp_path, sights[0].watch_s - 600) as box,
        opened(browser, box.url, size) as page,
    ):
        page.goto("/settings")
        page.get_by_label("Position", exact=True).fill("47 40.5 N 122 23.9 W")
        page.get_by_role("button", name="Log it").click()
        expect(page.locator("#notices")).to_contain_text("Logged at")

        page.get_by_role("link", name="Now", exact=True).click()
        page.get_by_text("Choose the coming run").click()
        for choice in ("Lunar", "Sun", "Near"):
            page.get_by_role("radio", name=choice).check()
        page.get_by_role("button", name="Start this run").click()
        expect(page.get_by_text("The next press is")).to_contain_text("Sun lunar, near limb")
        for sight in sights:
            box.press_at(sight.watch_s)
        expect(page.locator(".presses li").first).to_contain_text("23:38:")

        page.get_by_role("link", name="Enter readings").click()
        expect(page.get_by_label("Degrees of sight 1")).to_be_focused()
        slipped = [minutes.replace("39.2", "29.2") for minutes in MINUTES]
        if size == "phone":
            Thumb(page).keys("51" + "".join(slipped))
        else:  # with an Enter from habit after each
            page.keyboard.type("51 " + "\n".join(slipped) + "\n")
        expect(page.locator("#flag-3")).to_contain_text("below the run's slope")
        page.get_by_label("Minutes of sight 3").fill("39.2")
        expect(page.locator("#verdict")).to_have_text("These 7 readings follow the computed slope.")
        page.get_by_role("button", name="Save").click()

        page.get_by_text("Work it another way").click()
        page.get_by_role("radio", name="DR position").check()
        page.get_by_role("button", name="Work it").click()
        expect(page.locator("#answer .latitude")).to_contain_text("as given")
        logged = [each.sight for each in Logbook(data_dir).sights.all()]
        late_s = mean(ours.watch_s - his.watch_s for ours, his in zip(logged, sights, strict=True))
        assert watch_error_s(page) == pytest.approx(BURCH_S + late_s, abs=1)

        # The fifth is 0.4' high, and without it the Moon is behind by a seventh of that: 8 s more.
        page.locator('[data-sight="5"] .touch').first.click()
        expect(page.get_by_role("button", name="Restore sight 5")).to_be_visible()
        assert watch_error_s(page) > BURCH_S + late_s + 5
        page.get_by_role("button", name="Restore sight 5").click()
        expect(page.get_by_role("button", name="Strike sight 5")).to_be_visible()
        assert watch_error_s(page) == pytest.approx(BURCH_S + late_s, abs=1)


def test_twelve_sights_in_four_runs_take_at_most_55_taps(browser, data_dir, tmp_path):
    book, runs = empty_log(data_dir), read_runs(DUSK, STARS)
    assert sum(int(run[0].reading_deg) != int(run[-1].reading_deg) for run in runs) >= 1
    with SkippingBox(data_dir, tmp_path, DUSK.utc_s - 4000) as box, opened(browser, box.url) as page:
        set_sail(book, DUSK)
        page.goto("/")
        assert take_round(Thumb(page), box, runs) <= 55
    taken = [(sight.body, pytest.approx(sight.reading_deg)) for run in runs for sight in run]
    assert [(each.sight.body, each.sight.reading_deg) for each in book.sights.all()] == taken


def test_readings_are_typed_one_by_one_as_the_presses_come(phone, book):
    (run,), thumb = read_runs(DUSK, STARS[:1]), Thumb(phone)
    set_sail(book, DUSK)
    first, second, third = keys_for(run)
    phone.goto("/readings")
    press(book, run[0].watch_s)
    expect(phone.get_by_label("Degrees of sight 1")).to_be_focused()
    thumb.keys(first[:-1])
    press(book, run[1].watch_s)  # in the midst of a reading
    expect(phone.get_by_label("Minutes of sight 2")).to_be_visible()
    wrong_tenth = str((int(first[-1]) + 1) % 10)
    thumb.keys([wrong_tenth, "erase", first[-1], "next", *second])
    expect(phone.locator("#save")).to_be_focused()
    press(book, run[2].watch_s)
    expect(phone.get_by_label("Minutes of sight 3")).to_be_focused()
    thumb.keys(third)
    thumb.button("Save")
    expect(phone.get_by_role("radio", name="Arcturus")).to_be_checked()
    assert [each.sight.reading_deg for each in book.sights.all()] == pytest.approx(
        [s.reading_deg for s in run]
    )


def test_login(phone, book):
    access.set_passphrase(book.data_dir, "sun and moon at noon")
    phone.goto("/rounds")
    phone.get_by_label("Passphrase").fill("sun and moon")
    phone.keyboard.press("Enter")
    expect(phone.get_by_role("alert")).to_have_text("That is not the passphrase.")
    phone.get_by_label("Passphrase").fill("sun and moon at noon")
    phone.get_by_role("button", name="Log in").click()
    expect(phone).to_have_title("Rounds · Lunarian")
    phone.get_by_role("link", name="Settings").click()
    phone.get_by_role("button", name="Log out").click()
    expect(phone).to_have_title("Log in · Lunarian")


def test_a_hostile_note_is_shown_as_typed(phone, book, burch):
    note = "</textarea><img src=x onerror=\"document.title='taken'\"><script>document.title='taken'</script>"
    note += "W" * 200
    phone.goto("/rounds/1/edit")
    phone.get_by_label("On the round").fill(note)
    phone.get_by_role("button", name="Save the notes").click()
    expect(phone.locator(".history")).to_contain_text(note)
    expect(phone.get_by_label("On the round")).to_have_value(note)
    assert phone.locator("main img, main script").count() == 0
    phone.goto("/rounds/1")
    expect(phone.locator(".note")).to_have_text(note)
    assert phone.title() == "Round 1 · Lunarian"
    assert phone.evaluate("document.documentElement.scrollWidth") == 360


def test_a_dropped_link_is_said_and_loses_nothing_typed(phone, book, burch):
    phone.goto("/runs/1")
    expect(phone.locator("#box-state")).to_be_visible()
    phone.context.set_offline(True)
    phone.get_by_label("Degrees of sight 1").tap()
    Thumb(phone).keys("51360376")
    phone.get_by_role("button", name="Hide").tap()
    expect(phone.locator("#keypad")).to_be_hidden()
    phone.get_by_role("button", name="Save").click()
    expect(phone.locator(".refusal")).to_contain_text("What you typed is kept")
    expect(phone.locator("#link-lost")).to_be_visible()
    expect(phone.locator("#verdict")).to_have_text("The box has not checked these readings.")
    phone.get_by_role("link", name="Plan").click()  # the browser's own error page would be white
    expect(phone.get_by_label("Minutes of sight 2")).to_have_value("37.6")

    phone.context.set_offline(False)
    press(book, burch[-1].watch_s + 60)
    expect(phone.get_by_label("Minutes of sight 8")).to_be_visible()
    expect(phone.locator("#link-lost")).to_be_hidden()
    checked = "These 2 readings follow the computed slope."
    expect(phone.locator("#verdict")).to_have_text(checked)
    phone.reload()
    expect(phone.locator("#verdict")).to_have_text(checked)
    expect(phone.locator(".refusal")).to_contain_text("It has not been saved yet")
    phone.get_by_role("button", name="Save").click()
    expect(phone.locator("#notices")).to_contain_text("Saved")
    assert [each.sight.reading_deg for each in book.sights.all()[:2]] == [
        each.reading_deg for each in burch[:2]
    ]
    assert phone.evaluate("localStorage.length") == 0


def test_the_watch_goes_blank_when_the_link_is_lost(phone, book):
    with box_showing(book, T0):
        phone.goto("/")
        expect(phone.locator("#box-state")).to_have_text("Box OK")
        phone.context.set_offline(True)
        expect(phone.locator("#box-state")).to_have_text("No link")
        expect(phone.locator(".clock").first).to_have_text("--:--:--")
        phone.context.set_offline(False)
        expect(phone.locator(".clock").first).to_have_text(re.compile(r"12:00:0\d"))


# What is wrong with a page at night on a phone.
AUDIT = """() => {
  const shown = (which) => [...document.querySelectorAll(which)].filter((each) => each.checkVisibility());
  const name = (each) => each.outerHTML.slice(0, 80);
  const controls = shown("button, input, textarea, summary, .button, .tabs a");
  const named = (each) => each.ariaLabel || each.labels?.length || each.textContent.trim();
  const small = (each) => Math.min(each.offsetWidth, each.offsetHeight) < 44;
  const colours = (each) => {
    const style = getComputedStyle(each);
    return [style.color, style.backgroundColor, style.stroke, each instanceof SVGElement ? style.fill : ""];
  };
  const notRed = (each) => colours(each).some((colour) => /^rgba?\\(\\d+, (?!0, 0)/.test(colour));
  return [
    ...(document.documentElement.scrollWidth > 360 ? ["wider than the screen"] : []),
    ...controls.filter((each) => !named(each)).map((each) => `no label: ${name(each)}`),
    ...controls.filter(small).map((each) => `too small for a thumb: ${name(each)}`),
    ...shown("html, body *:not(.chip input)").filter(notRed).map((each) => `not red: ${name(each)}`),
  ];
}"""


def test_at_night_every_page_is_red_labelled_and_fits_a_thumb(phone, book):
    import_case(book, "luce-1974")
    phone.goto("/rounds")
    phone.get_by_text("Light", exact=True).click()
    phone.get_by_role("button", name="Night").click()
    expect(phone.locator("html")).to_have_attribute("data-mode", "night")
    for address in (
        *(
            "/",
            "/runs/1",
            "/rounds/1/readings",
            "/logbook",
            "/rounds/1",
            "/rounds/1/edit",
            "/rounds/1/worksheets/luce",
            "/sights/1",
            "/passage",
        ),
        *("/plan", "/almanac", "/settings", "/settings/sights", "/settings/clock", "/settings/files"),
        *("/course", "/waypoints", "/chart?epoch=2"),
        *(f"/settings/{each}" for each in UPKEEP),
    ):
        assert phone.goto(address).ok, address
        assert phone.evaluate(AUDIT) == [], address


def test_a_round_or_a_day_prints_on_one_sheet(browser, url, book, visitor, tmp_path):
    import_case(book, "luce-1974")
    import_case(book, "wrong-minutes")
    (tmp_path / "round.html").write_text(visitor.open("/rounds/2/report.html").html, encoding="utf-8")

    def sheets(page):
        return [len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) for paper in ("A4", "Letter")]

    with opened(browser, url, "desktop") as page:
        for address in ("/rounds/1", "/rounds/2", "/logbook"):
            page.goto(address)
            assert sheets(page) == [1, 1]
    with opened(browser, tmp_path.as_uri() + "/", "desktop", offline=True) as page:
        page.goto("round.html")
        assert sheets(page) == [1, 1]


def test_a_book_is_looked_over_and_a_column_explained_before_it_is_imported(phone, book, tmp_path):
    (path := tmp_path / "book.csv").write_text(
        "Date;UTC;Body;Hs;<b>Oog</b>\n2026-04-16;10:20:12;Vega;40 10.0;3\n"
    )
    phone.goto("/settings/files")
    phone.locator("#file").set_input_files(path)
    phone.get_by_role("button", name="See how it is read").click()
    phone.get_by_text("<b>Oog</b>: not understood").click()
    phone.get_by_role("radio", name="Height of eye", exact=True).check()
    phone.get_by_role("button", name="See how it is read").click()
    expect(phone.get_by_text("2026-04-16 10:20:12; eye 3 m")).to_be_visible()
    assert not book.sights.count()
    phone.get_by_role("button", name="Import", exact=True).click()
    expect(phone.get_by_text("Imported 1 sight")).to_be_visible()
    assert book.sights.get(1).sight.eye_m == 3

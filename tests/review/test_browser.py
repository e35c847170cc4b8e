"""The page in Chromium, on synthetic records. WORKED is (2, 5), (6, 8), (16, 10), (26, 7): δu is 22.67."""

import shutil

import numpy as np
import pytest
import yaml
from campaigns import add_series, configure, put, row, table
from pytest import approx
from synthetic import WORKED

from shiguchi.decision import DECISIONS

D = np.arange(0, 26.01, 0.25)
DENSE = (D, np.interp(D, *WORKED))


@pytest.fixture
def opened(browser, serve):
    """Fails the test on any error of a script, and on any request that leaves the server."""
    heard = []
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:

        def open_page(root, view=""):
            page, tab = serve(root), context.new_page()
            tab.set_default_timeout(60_000)
            tab.on("pageerror", lambda error: heard.append(error))
            tab.route("**/prepare", lambda route: route.fulfill(json={}))  # few of these tests make a run
            own = (f"http://127.0.0.1:{page.port}/", "data:")
            tab.on("request", lambda request: request.url.startswith(own) or heard.append(request.url))
            tab.goto(page.address + view)
            return idle(tab)

        yield open_page
    assert heard == []


def idle(tab):
    tab.evaluate("new Promise((done) => setTimeout(done, 30))")
    tab.wait_for_selector("[aria-busy=true]", state="detached")
    return tab


def pixel(tab, x, y):
    """Of mm and kN on a chart in cm and kN, by Plotly's own axes and not the page's arithmetic."""
    return tab.evaluate(
        """([x, y]) => {
            const { xaxis, yaxis } = chart._fullLayout, box = chart.getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
        }""",
        [x / 10, y],
    )


def drag(tab, start, end, release=True):
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*end, steps=2)
    if release:
        tab.mouse.up()
    idle(tab)


def centre(tab, selector):
    box = tab.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def value(tab, name):
    return float(tab.inner_text(f"#value-{name}"))


def save(tab, reason):
    tab.fill("[name=reason]", reason)
    tab.press("[name=reason]", "Enter")
    idle(tab)


def decided(root):
    return yaml.safe_load((root / DECISIONS).read_text("utf-8"))["series"]


def test_from_files_alone_to_a_report_with_no_open_question(tmp_path, opened):
    """Walls with two gauges 2,000 mm apart, in columns without units. One file is a copy."""
    for name, scale in (("w-1", 1), ("w-1 - Copy", 1), ("w-2", 1.03)):
        rows = (f"{scale * p * 1000:g},{4 * d + d / 10:g},{d / 10:g}\n" for d, p in zip(*DENSE, strict=True))
        put(tmp_path, f"raw/synthetic-wall/{name}.csv", "CH0,CH1,CH2\n" + "".join(rows))
    tab = opened(tmp_path)
    with tab.expect_navigation():
        tab.click("text=日本語")
    idle(tab).keyboard.press("Enter")
    assert "CH2" in idle(tab).inner_text(".cells")
    for name, choice in {
        "load.a": '"CH0"',
        "load.unit": "N",
        "displacement.a": '"CH1"',
        "displacement.unit": "mm",
    }.items():
        tab.select_option(f'[name="{name}"]', choice)
    assert idle(tab).inner_text("header .kind") == "接合部"
    tab.select_option('[name="displacement.how"]', "difference")
    tab.select_option('[name="displacement.b"]', '"CH2"')
    tab.fill('[name="displacement.length"]', "2000")
    tab.fill("[name=length_m]", "0.91")
    assert idle(tab).inner_text("header .kind") == "耐力壁"
    save(tab, "計測計画書による")

    while tab.locator("[name=answer]").count():
        tab.keyboard.press("1")
        tab.keyboard.press("ArrowDown")
        tab.keyboard.type("a copy")
        tab.keyboard.press("Enter")
        assert not idle(tab).is_visible("#fault")
    assert decided(tmp_path)["synthetic-wall"]["exclude"] == {"w-1 - Copy": "a copy"}
    tab.click("[data-post=run]")
    tab.wait_for_selector("#up-to-date, #failed")
    assert "計測計画書による" in tab.frame_locator("iframe").locator("body").inner_text()
    first = row(tmp_path, "specimens", specimen="w-1")
    assert (first["Pmax"], first["du"]) == approx((10, 68 / 3 * 4 / 2000), 1e-3)
    assert table(tmp_path, "questions", status="open") == []
    assert not (tmp_path / "config/config.yaml").exists()


def test_the_values_follow_each_tool_and_each_step_can_be_undone(tmp_path, opened):
    add_series(tmp_path, "nail", (1, 1.02, 1.04), curve=DENSE)
    configure(tmp_path, units={"displacement": "cm"})
    tab = opened(tmp_path, "#specimen?series=nail&specimen=nail-1")
    at_first = {name: value(tab, name) for name in ("Pmax", "Py", "Pu", "du", "P0")}

    start = centre(tab, "[data-field=du]")
    drag(tab, start, (pixel(tab, 12, 0)[0], start[1]), release=False)
    assert value(tab, "du") == approx(1.2, abs=0.01)
    assert value(tab, "Pu") < at_first["Pu"]
    tab.mouse.up()
    start = centre(tab, "[data-field=Py]")
    drag(tab, start, (start[0], pixel(tab, 0, 4)[1]))
    assert value(tab, "Py") == approx(4, abs=0.05)
    assert value(tab, "P0") < at_first["P0"]
    for _ in range(2):
        tab.keyboard.press("Control+z")
    assert {name: value(idle(tab), name) for name in at_first} == at_first

    tab.click("label:has([value=rows])")
    idle(tab).mouse.move(*pixel(tab, 16, 10))
    assert "Row 66" in tab.text_content(".hovertext")  # the 65th reading, under the headings
    drag(tab, pixel(tab, 14.9, 10.6), pixel(tab, 17.1, 9))
    tab.wait_for_selector(".numbers .moved")
    assert idle(tab).input_value("[name=skip_rows]") == "62-70"
    assert value(tab, "Pmax") == 9.75  # at 14.75 mm
    tab.click("[data-undo]")

    tab.click("label:has([value=envelope])")
    drag(idle(tab), pixel(tab, 16, 10), pixel(tab, 16, 10.6))
    tab.mouse.click(*pixel(tab, 22, 4))
    idle(tab).mouse.click(*pixel(tab, 6, 8), button="right")
    assert value(idle(tab), "Pmax") == approx(10.6, abs=0.06)
    save(tab, "gauge knocked")
    points = decided(tmp_path)["nail"]["specimens"]["nail-1"]["sides"]["+"]["envelope"]
    assert np.array(points) == approx(np.array([(0, 0), (2, 5), (16, 10.6), (22, 4), (26, 7)]), abs=0.1)

    drag(tab, pixel(tab, 5, 3), pixel(tab, 10, 9))
    assert tab.evaluate("chart.layout.xaxis.range") == approx([0.5, 1], abs=0.01)


def test_rows_within_rows_are_added_and_removed(tmp_path, opened):
    add_series(tmp_path, "nail", (1, 1.02))
    tab = opened(tmp_path, "#entry?key=comparisons&model=given")
    tab.select_option('[name="entry.series"]', "nail")
    tab.click('[data-key-name="entry.cases"] > summary')
    for name, predicted in (("low", "8 kN"), ("wrong", "1 mm"), ("high", "12 kN")):
        tab.click('[data-rows="entry.cases"] > [data-add]')
        tab.keyboard.type(name)
        case = tab.locator('[data-rows="entry.cases"] > .item').last
        case.locator('[data-key-name$=".parameters"] > summary').click()
        case.locator('[data-rows$=".parameters.values"] > [data-add]').click()
        tab.keyboard.type("Pmax")
        case.locator('[data-rows$=".parameters.values"] input').last.fill(predicted)
    tab.locator('[data-rows="entry.cases"] > .item > [data-remove]').nth(1).click()
    assert "0.842" in idle(tab).inner_text(".outcome")  # 10.1 / 12
    tab.click(".commit .primary")
    assert idle(tab).inner_text("h1").endswith("comparison-1")
    assert yaml.safe_load((tmp_path / DECISIONS).read_text("utf-8"))["comparisons"]["comparison-1"][
        "cases"
    ] == {
        "low": {"parameters": {"values": {"Pmax": "8 kN"}}},
        "high": {"parameters": {"values": {"Pmax": "12 kN"}}},
    }


def test_names_and_reasons_stay_text(tmp_path, opened):
    name, reason = "a&amp;b'{x}", '<img src=x onerror="window.ran=1"> "{0}": #1'
    add_series(tmp_path, name, (1, 1.02), header="Displacement (mm),<b>Load</b> (kN)")
    tab = opened(tmp_path)
    tab.click("table >> th a")
    assert "<b>Load</b>" in idle(tab).inner_text(".cells")
    tab.click("nav a.specimen")
    assert idle(tab).inner_text("h1") == f"{name} / {name}-1"
    tab.check("[name=exclude]")
    save(tab, reason)
    assert decided(tmp_path)[name]["exclude"] == {f"{name}-1": reason}
    tab.click("nav >> text=Decisions")
    assert idle(tab).input_value("table input") == reason
    assert tab.evaluate("[window.ran, document.images.length]") == [None, 0]


def test_a_refused_save_keeps_what_was_typed_and_what_a_colleague_saved(tmp_path, opened):
    add_series(tmp_path, "nail", (1, 1.02))
    tab = opened(tmp_path, "#series?series=nail")
    tab.click("text=How it is rated")
    tab.fill("[name=alpha]", "0.8")
    tab.check("[name^=also][value=en-14358]")
    tab.select_option('[name="displacement.how"]', "sum")
    tab.click('[data-rows="displacement.sum"] > [data-add]')
    tab.select_option('[data-rows="displacement.sum"] select', "1")
    tab.fill('[data-rows="displacement.sum"] input', "0.5")
    put(tmp_path, DECISIONS, "series: {nail: {description: CN50}}")
    save(tab, "by the plan")
    assert "What you typed is kept" in tab.inner_text("#notice")
    assert decided(tmp_path) == {"nail": {"description": "CN50"}}

    tab.click(".commit .primary")
    idle(tab)
    saved = decided(tmp_path)["nail"]
    assert (saved["description"], saved["alpha"], saved["also"]) == ("CN50", 0.8, ["en-14358"])
    assert (saved["displacement"], saved["reasons"]["alpha"]) == ({"sum": {1: 0.5}}, "by the plan")

    tab.fill("[name=alpha]", "0.7")
    shutil.move(tmp_path / "raw/nail", tmp_path / "raw/screw")
    save(tab, "its series is gone")
    assert "is gone" in tab.inner_text("#notice")
    assert tab.input_value("[name=alpha]") == "0.7"


def test_the_page_notices_new_files_and_leaves_a_begun_form_alone(tmp_path, opened):
    add_series(tmp_path, "nail")
    tab = opened(tmp_path)
    add_series(tmp_path, "screw")
    tab.wait_for_selector("main table >> text=screw-1")
    tab.click("nav >> text=Cover and settings")
    idle(tab).fill("[name=title]", "Half a tit")
    add_series(tmp_path, "bolt")
    tab.wait_for_selector("nav >> text=bolt")
    tab.keyboard.type("le\n")
    idle(tab)
    assert yaml.safe_load((tmp_path / DECISIONS).read_text("utf-8")) == {"title": "Half a title"}


def test_the_page_shows_when_it_is_calculating(tmp_path, opened):
    add_series(tmp_path, "nail")
    tab = opened(tmp_path)
    assert not tab.is_visible("#calculating")
    held = []
    tab.route("**/view/*", lambda route: held.append(route))
    tab.click("nav >> text=Photos")
    tab.wait_for_selector("#calculating")
    held[0].continue_()
    tab.wait_for_selector("#calculating", state="hidden")

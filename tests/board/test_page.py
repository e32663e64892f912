"""The board in a real browser."""

import re
from datetime import timedelta

import pytest
from playwright.async_api import expect

from bot.demo.ashore import OnCoast, tsunami
from bot.demo.invented import Stage, typhoon
from bot.sea.geography.gazetteer import COASTS
from tests.support.board import Board
from tests.support.fleet import OFF_KUSHIRO, OPS, ship
from tests.support.weather import OFFICES, START, at, item, office

pytestmark = pytest.mark.asyncio(loop_scope="session")
expect.set_options(timeout=30_000)  # The machine may be busy. The benchmark times the page.

AOBA, KAEDE = ship("Aoba", 1), ship("Kaede", 2, "33N 137E")
HOSTILE = """<img src=x onerror=alert(1)>"'&amp; </script>{{7*7}}#?"""
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}


def many(count):
    return [ship(f"Maru {n}", n, f"{33 + n / 100}N 137E") for n in range(10, 10 + count)]


def worst_day():
    waves = zip(COASTS, ["大津波警報", "津波警報", "津波注意報"] * 22, strict=True)
    kinds = ("typhoon", "storm", "gale", "wind", "fog", "icing")
    codes = ("1030", "1120", "2010", "3010", "3110", "3210", "4010", "4110", "5000", "5110", "5210", "6010")
    assert {code[:2] for code in codes} == OFFICES.keys()
    track = [Stage(0, 30, 135, 85, storm=80, gale=200), Stage(24, 33, 137, 80, storm=120, circle=50)]
    return (
        tsunami(START, *(OnCoast(code, kind, 3, at(1)) for code, kind in waves), quake=START),
        *(office(START, item(kinds[n % 6], code), code=code) for n, code in enumerate(codes)),
        typhoon(START, track),
    )


async def view_of(page):
    return [float(number) for number in (await page.get_attribute("#map", "viewBox")).split()]


async def test_news_comes_with_no_reload_and_the_view_search_choice_and_scroll_stay(tab):
    async with Board(OPS, AOBA, *many(40), ship("Maru 1", 3)).served() as board:
        page = await tab()
        await page.goto(board.url)
        await page.evaluate("window.sameLoad = true")
        await page.fill("#search", "ｍａｒｕ")
        await page.click("li.ship a[data-ship='Maru 12']")
        await expect(page.locator("#details h2")).to_have_text("Maru 12")
        await page.click("[data-zoom='1.6']")
        await page.evaluate("document.getElementById('list').scrollTop = 300")
        view = await view_of(page)

        await board.hears(office(START, "storm"))
        await expect(page.locator("li.ship:visible").first).to_contain_text(re.compile("Maru 1.*Not confirmed.*Storm"))
        board.confirms("Maru 1")
        await board.hears(minutes=0)
        await expect(page.locator("li.ship:visible").first).to_contain_text("Confirmed 05:37")

        assert await page.evaluate("window.sameLoad")
        assert await view_of(page) == view
        assert await page.evaluate("document.getElementById('list').scrollTop") == 300
        assert await page.locator("li.ship:visible").count() == 41
        assert page.url == f"{board.url}?ship=Maru+12"
        await page.reload()
        await expect(page.locator("#details h2")).to_have_text("Maru 12")
        await page.keyboard.press("Escape")
        await expect(page.locator("#details")).to_be_hidden()
        await page.go_back()
        await expect(page.locator("#details h2")).to_have_text("Maru 12")


@pytest.mark.parametrize("outage", ["no answer", "a proxy's own page"])
async def test_a_page_that_cannot_reach_the_bot_says_so_by_its_own_timer_and_shows_nothing_as_clear(tab, outage):
    async def cut(route):
        await (route.abort() if outage == "no answer" else route.fulfill(status=200, body="{}"))

    async with Board(OPS | {"ports": ["横浜"]}, AOBA).served() as board:
        page = await tab()
        await page.clock.install()
        await page.goto(board.url + "?ship=Aoba")
        calm = re.compile("No warning|no warning|None in force")
        assert calm.search(await page.inner_text("body"))
        await page.route("**/parts*", cut)
        await page.clock.fast_forward("06:00")
        await page.clock.run_for(4000)

        await expect(page.locator("#lost")).to_be_visible()
        assert "Last good data: 5 Jan 05:36 (6 min ago)" in await page.inner_text("#lost")
        assert not calm.search(await page.inner_text("body"))
        assert await page.locator("#map > .hatch.unknown").is_visible()
        assert (await page.title()).startswith("⚠")

        await page.unroute("**/parts*")
        await expect(page.locator("#lost")).to_be_hidden()
        assert calm.search(await page.inner_text("body"))


async def test_the_timer_finds_jmas_data_stale_even_if_the_bot_has_not_noticed(tab):
    async with Board(OPS, AOBA).served() as board:
        page = await tab()
        await page.goto(board.url)
        await expect(page.locator("#stale")).to_be_hidden()
        board.player.jma.now += timedelta(minutes=21)  # The bot still answers, and has stopped polling.
        await expect(page.locator("#stale")).to_be_visible()
        assert "Last good data: 5 Jan 05:36" in await page.inner_text("#stale")
        assert "No warning" not in await page.inner_text("body")


async def test_hostile_names_stay_text_and_nothing_is_fetched_from_elsewhere(tab):
    office_name = f"Ops {HOSTILE}"
    async with Board(OPS | {"name": office_name}, ship(HOSTILE, 1, office=office_name)).served() as board:
        page, requests = await tab(), []
        page.on("request", lambda request: requests.append(request))
        await page.goto(board.url)
        await board.hears(office(START, "storm"))
        await expect(page.locator("li.ship")).to_contain_text("Storm warning")
        await page.click(".pin.ship use")
        await expect(page.locator("#details h2")).to_have_text(HOSTILE)
        await page.reload()
        shown = [await page.text_content(one) for one in ("h1", "li.ship b", ".pin.ship text", "#details h2")]
        assert shown == [office_name, HOSTILE, HOSTILE, HOSTILE]
        assert await page.locator("img").count() == 0
        assert [one.url for one in requests if not one.url.startswith(board.url) or one.headers.get("referer")] == []


async def test_a_revoked_link_empties_a_page_that_is_open(tab):
    async with Board(OPS, AOBA).served() as board:
        page = await tab()
        await page.goto(board.url + "?ship=Aoba")
        board.is_revoked = True
        await expect(page.locator("#revoked")).to_be_visible()
        assert "Aoba" not in await page.content()
        assert await page.locator("#map").is_hidden()


async def test_the_map_opens_on_the_fleet_and_moves_by_mouse_and_keyboard(tab):
    async with Board(OPS, AOBA, ship("Kaede", 2, OFF_KUSHIRO)).served() as board:
        page = await tab()
        await page.goto(board.url)
        left, _, width, _ = fitted = await view_of(page)
        assert left < 14450 < left + width
        assert width < 1500  # It shows Hokkaido, and not all of Japan.
        await page.mouse.move(500, 300)
        await page.mouse.down()
        await page.mouse.move(600, 300, steps=5)
        await page.mouse.up()
        dragged = await view_of(page)
        assert dragged[0] < left
        await page.mouse.wheel(0, -200)
        await expect(page.locator("#map")).not_to_have_attribute("viewBox", re.compile(f" {int(width)}"))
        zoomed = await view_of(page)
        assert zoomed[2] < width
        await page.press("#map", "ArrowRight")
        assert (await view_of(page))[0] > zoomed[0]
        await page.press("#map", "-")
        assert (await view_of(page))[2] > zoomed[2]
        await page.press("#map", "0")
        assert await view_of(page) == pytest.approx(fitted)


async def test_on_a_phone_the_worst_day_fits_the_width_and_two_fingers_zoom(tab):
    async with Board(OPS, ship("A name that goes on and on " * 3, 1), KAEDE).served(*worst_day()) as board:
        page = await tab(**PHONE)
        await page.goto(board.url)
        assert await page.evaluate("document.documentElement.scrollWidth") == 360
        assert (await page.locator(".tsunami").first.bounding_box())["y"] == 0
        await page.locator("#map").scroll_into_view_if_needed()
        box, width = await page.locator("#map").bounding_box(), (await view_of(page))[2]
        touch = await page.context.new_cdp_session(page)
        for kind, apart in (("touchStart", 20), ("touchMove", 40), ("touchMove", 60)):
            fingers = [{"x": 180 + side * apart, "y": box["y"] + box["height"] / 2, "id": side + 1} for side in (-1, 1)]
            await touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        await touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert (await view_of(page))[2] == pytest.approx(width / 3, rel=0.05)
        await page.tap("li.ship a[data-ship=Kaede]")
        await expect(page.locator("#details h2")).to_be_in_viewport()
        assert await page.evaluate("document.documentElement.scrollWidth") == 360


async def test_the_worst_day_prints_on_one_sheet_which_counts_the_ships_that_it_leaves_out(tab):
    async with Board(OPS | {"ports": ["横浜", "釧路"]}, *many(60)).served(*worst_day()) as board:
        await board.hears(minutes=30, down=True)
        page = await tab(viewport={"width": 748, "height": 988}, color_scheme="dark")  # Letter, within its margins
        await page.goto(board.url)
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type /Page\b", await page.pdf(format=paper))) == 1
        await page.emulate_media(media="print")
        assert "Not listed: Not confirmed 42 ships" in " ".join((await page.inner_text("main")).split())
        boxes = [
            await page.locator(one).bounding_box()
            for one in ("[data-part=paper-weather] p >> nth=-1", "table", "main p >> nth=-1", "footer")
        ]
        assert boxes[0]["y"] + boxes[0]["height"] <= boxes[1]["y"]
        assert boxes[2]["y"] + boxes[2]["height"] <= boxes[3]["y"]
        assert await page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(255, 255, 255)"


async def test_without_javascript_the_list_shows_and_a_ship_can_be_chosen(tab):
    async with Board(OPS, AOBA, KAEDE).served(office(START, "storm")) as board:
        page = await tab(java_script_enabled=False)
        await page.goto(board.url)
        assert await page.locator("li.ship b:visible").all_inner_texts() == ["Aoba", "Kaede"]
        await page.click("li.ship a")
        await expect(page.locator("#details")).to_contain_text("STORM WARNING")

"""The report in headless Chromium."""

import os
import random
import shutil
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --window-size=1280,2400"""


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS.split() + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    service = Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as driver:
        yield driver


@pytest.fixture
def show(browser, shell):
    """Opens the report of a MAF. The page must log no error and fetch nothing."""

    def open_report(maf):
        Path("aln.maf").write_text(maf)
        shell("par report aln.maf -o report.html")
        browser.get(Path("report.html").resolve().as_uri())

    yield open_report
    assert [e for e in browser.get_log("browser") if e["level"] == "SEVERE"] == []
    fetched = browser.execute_script("return performance.getEntriesByType('resource')")
    assert fetched == []


def settle(browser):
    browser.execute_async_script(
        "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
    )


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])]"
    return browser.execute_script(f"{script}.map(node => node.textContent)", selector)


def point_at(browser, canvas, share, top):
    """Moves to a share of the canvas's width, `top` pixels down."""
    script = """const canvas = document.getElementById(arguments[0]);
        if (canvas.getBoundingClientRect().bottom > innerHeight) canvas.scrollIntoView();
        return canvas.getBoundingClientRect()"""
    box = browser.execute_script(script, canvas)
    actions = ActionChains(browser, duration=0)
    x, y = box["left"] + share * box["width"], box["top"] + top
    actions.w3c_actions.pointer_action.move_to_location(int(x), int(y))
    return actions


def hover(browser, canvas, share, top):
    point_at(browser, canvas, share, top).perform()
    return browser.find_element(By.ID, "tooltip").text


def is_painted(browser, share, top):
    script = """const canvas = document.getElementById('synteny-canvas');
        return canvas.getContext('2d')
            .getImageData(arguments[0] * canvas.width, arguments[1], 1, 1).data[3] > 0"""
    return browser.execute_script(script, share, top)


def inversion():
    """Two genomes of 3,000 bases; the middle third is inverted, the last unaligned."""
    text = "ACGT" * 250
    return (
        f"a\ns x.c 0 1000 + 3000 {text}\ns y.d 0 1000 + 3000 {'T' + text[1:]}\n"
        f"a\ns x.c 1000 1000 + 3000 {text}\ns y.d 1000 1000 - 3000 {text}\n"
    )


def test_an_inversion_is_drawn_below_the_line_and_explained(browser, show):
    show(inversion())
    height = browser.find_element(By.ID, "synteny-canvas").size["height"]
    above, below = 0.625 * height, 0.85 * height
    drawn = [
        [is_painted(browser, x, y) for x in (0.2, 0.5, 0.8)] for y in (above, below)
    ]
    assert drawn == [[True, False, False], [False, True, False]]
    assert hover(browser, "synteny-canvas", 0.5, below).splitlines() == [
        "y",
        "d:1,001–2,000 (1,000 bases)",
        "Block of 2 of the 2 genomes",
        "Inverted against x c:1,001–2,000",
    ]
    assert "Unaligned" in hover(browser, "synteny-canvas", 0.8, below)
    assert "0.0005002 substitutions per site" in hover(browser, "heat-map", 0.75, 9)


def test_zoom_and_drag_move_the_view(browser, show):
    show(inversion())

    def leftmost():
        settle(browser)
        return hover(browser, "synteny-canvas", 0.05, 45)

    assert "d:1–1,000" in leftmost()
    for _ in range(2):
        browser.find_element(By.ID, "zoom-in").click()
    assert "d:1,001–2,000" in leftmost()
    drag = point_at(browser, "synteny-canvas", 0.1, 5)
    drag.click_and_hold().move_by_offset(600, 0).release().perform()
    assert "d:1–1,000" in leftmost()
    browser.find_element(By.ID, "zoom-reset").click()
    point_at(browser, "synteny-canvas", 0.6, 5).double_click().perform()
    assert "d:1,001–2,000" in leftmost()


def test_a_turned_contig_keeps_its_own_coordinates(browser, show):
    show("a\ns x.c 0 4 + 8 ACGT\ns y.d 0 4 - 6 ACGT\na\ns y.e 0 2 + 2 AA\n")
    lines = hover(browser, "synteny-canvas", 0.1, 45).splitlines()
    assert lines[1] == "d:3–6, contig turned over (4 bases)"


def test_names_stay_text(browser, show):
    name = "</script><img/src=x/onerror=alert(1)>&amp;"
    show(f"a\ns {name}.<b> 0 4 + 4 ACGT\ns y.c 0 4 + 4 ACGA\n")
    for selector in ["#synteny-names div", "#shares td", "#tree text"]:
        assert name in texts(browser, selector)
    assert f"{name}\n<b>:1–4" in hover(browser, "synteny-canvas", 0.5, 5)
    assert texts(browser, "img, #tooltip *") == []


def test_genomes_without_distances_still_get_a_page(browser, show):
    show("a\ns x.c 0 4 + 4 ACGT\na\ns y.c 0 4 + 4 ACGA\n")
    assert "needs two genomes" in texts(browser, "#tree-note")[0]
    assert "No distance" in hover(browser, "heat-map", 0.75, 9)


def test_clusters_and_neighbours_are_listed(browser, show):
    x = "".join(random.Random(1).choices("ACG", k=40_000))
    changes = {"x": [], "y": [20_500], "z": range(1000, 39_000, 2000)}
    rows = (
        f"s {name}.c 0 40000 + 40000 "
        + "".join("T" if at in places else base for at, base in enumerate(x))
        for name, places in changes.items()
    )
    show("a\n" + "\n".join(rows))
    assert "put 2 genomes in 1 cluster" in texts(browser, "#cluster-summary")[0]
    cells = texts(browser, "#neighbours td")
    assert cells[:6] == ["x", "1 (2 genomes)", "1", "y", "19", "z"]
    assert cells[12:] == ["z", "alone", "19", "x", "20", "y"]


def test_a_thousand_genomes_can_all_be_reached(browser, show):
    generator = random.Random(1)
    rows = ["".join(generator.choices("ACGT", k=2000))]
    while len(rows) < 1000:
        parent, at = generator.choice(rows), generator.randrange(2000)
        rows.append(parent[:at] + generator.choice("ACGT") + parent[at + 1 :])
    rows[7] = "N" * 600 + rows[7][600:]
    lines = (f"s v{number}.c 0 2000 + 2000 {row}\n" for number, row in enumerate(rows))
    show("a\n" + "".join(lines))
    assert "v7 (many ambiguous bases)" in texts(browser, "#outliers")[0]
    assert texts(browser, "#shares td")[0] == "▲ v7"
    names = texts(browser, "#synteny-names div")
    browser.find_element(By.ID, "unfold").click()
    assert sorted(names) == sorted(texts(browser, "#tree text"))
    browser.find_element(By.ID, "unfold").click()
    assert browser.find_element(By.ID, "tree").size["height"] == 600
    assert len(set(names)) == 1000
    assert browser.execute_script("return document.body.scrollHeight") < 3200
    browser.execute_script("document.getElementById('synteny').scrollTop = 1e6")
    settle(browser)
    assert hover(browser, "synteny-canvas", 0.5, 592).splitlines()[0] == names[-1]
    point_at(browser, "heat-map", 0.5, 300).click().perform()
    clicked = browser.find_element(By.ID, "tooltip").text.splitlines()[1]
    assert browser.execute_script("return getSelection().toString()") == clicked

"""Headless Chromium, used as a page's reader would use it. page.py and the tests share this."""

import io
import json
import shutil
from base64 import b64decode
from importlib.util import find_spec

import numpy as np
from PIL import Image

WIDE, NARROW = (1440, 900), (390, 844)
PROGRAMS = "chromium", "chromedriver"
# In seconds, for a page to open.
PATIENCE = 120
# Bokeh runs a callback after the event, and paints in a later frame.
SETTLED = """
let frames = 4;
const next = () => (frames-- ? requestAnimationFrame(() => setTimeout(next)) : arguments[0]());
next();
"""


def lack_of_chromium():
    """What to install, or None."""
    if not all(map(shutil.which, PROGRAMS)):
        return "This needs Chromium and its driver: apt-get install chromium chromium-driver"
    return None if find_spec("selenium") else "This needs Selenium: pip install selenium"


def start_chromium():
    """With both paths given, Selenium looks for no browser or driver of its own."""
    from selenium import webdriver

    browser, driver = map(shutil.which, PROGRAMS)
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    # A container has no room for Chromium's sandbox, or for its shared memory.
    for flag in ("headless", "no-sandbox", "disable-dev-shm-usage", "hide-scrollbars"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


class Reader:
    """Of one page. Places in a picture are shares of its width, from the top left."""

    def __init__(self, driver, path, size=WIDE, touch=False):
        from selenium.webdriver.support.wait import WebDriverWait

        self.driver, self.url = driver, path.as_uri()
        driver.get("about:blank")
        screen = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": touch}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": touch})
        self.complaints(), self.requests()
        driver.get(self.url)
        WebDriverWait(driver, PATIENCE, 0.02).until(lambda _: self.all(".ready") or self._fail())
        self.settle()

    def _fail(self):
        complaints = self.complaints()
        assert not complaints, complaints

    def complaints(self):
        """The console's errors and warnings since the last call."""
        entries = self.driver.get_log("browser")
        return [each["message"] for each in entries if each["level"] in ("SEVERE", "WARNING")]

    def requests(self):
        """What was asked for since the last call, but for the page and what it holds itself."""
        events = [json.loads(e["message"])["message"] for e in self.driver.get_log("performance")]
        sent = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
        urls = [each["request"]["url"] for each in sent]
        return [url for url in urls if url != self.url and not url.startswith("data:")]

    def settle(self):
        self.driver.execute_async_script(SETTLED)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.run(script, selector)

    def text(self, selector):
        (element,) = self.all(selector)
        return element.text

    def _centred(self, element):
        self.run("arguments[0].scrollIntoView({block: 'center'})", element)
        return element

    def click(self, selector, start=""):
        """The first such element whose text starts so."""
        place = [text.startswith(start) for text in self.texts(selector)].index(True)
        self._centred(self.all(selector)[place]).click()
        self.settle()

    def pixels_of(self, panel, places):
        frame = self._centred(self.all(".frame")[panel])
        self.settle()
        box = self.run("return arguments[0].getBoundingClientRect()", frame)
        return np.rint([box["left"], box["top"]] + box["width"] * np.array(places)).astype(int)

    def _mouse(self, panel, places, is_pressed):
        from selenium.webdriver.common.actions.action_builder import ActionBuilder

        actions = ActionBuilder(self.driver, duration=0)
        mouse, (first, *rest) = actions.pointer_action, self.pixels_of(panel, places).tolist()
        mouse.move_to_location(*first)
        if is_pressed:
            mouse.pointer_down()
            for place in rest:
                mouse.move_to_location(*place)
            mouse.pointer_up()
        actions.perform()
        self.settle()

    def point_at(self, panel, place):
        self._mouse(panel, [place], False)

    def drag(self, panel, *places):
        """With one place it is a click."""
        self._mouse(panel, places, True)

    def turn_wheel(self, panel, place, pixels):
        ((x, y),) = self.pixels_of(panel, [place]).tolist()
        event = {"type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": pixels}
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", event)
        self.settle()

    def swipe(self, panel, *places):
        """With a finger. With one place it is a tap."""
        first, *rest = ([{"x": x, "y": y}] for x, y in self.pixels_of(panel, places).tolist())
        moves = [("touchMove", points) for points in rest]
        for kind, points in [("touchStart", first), *moves, ("touchEnd", [])]:
            event = {"type": kind, "touchPoints": points}
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", event)
        self.settle()

    def places(self, panel):
        """Of each row."""
        script = "const p = report.panels[arguments[0]]; return Array.from({length: report.nRows},"
        script += " (_, row) => p.placeOf(row).map((pixels) => pixels / p.width))"
        return np.array(self.run(script, panel), float)

    def selection(self):
        """1 for a selected row, 2 for one of a partner, and else 0."""
        return np.array(self.run("return [...(report.selection ?? [])]"), int)

    def picture(self, panel):
        """What the screen shows of it, without the names and the tooltip."""
        corners = self.pixels_of(panel, [(0, 0), (1, 1)]) * self.run("return devicePixelRatio")
        hide = "for (const e of document.querySelectorAll('.names, .ring, #tooltip')) "
        self.run(hide + "e.style.opacity = 0")
        shot = self.driver.execute_cdp_cmd("Page.captureScreenshot", {"optimizeForSpeed": True})
        screen = Image.open(io.BytesIO(b64decode(shot["data"]))).convert("RGB")
        self.run(hide + "e.style.opacity = ''")
        return np.asarray(screen.crop(tuple(corners.ravel().tolist()))).astype(int)

    def colours(self, panel):
        return self.at_rows(panel, self.picture(panel))

    def at_rows(self, panel, picture):
        """Its pixel at each row that the panel has."""
        places = self.places(panel)
        x, y = (places[~np.isnan(places[:, 0])] * len(picture)).astype(int).T
        return picture[y, x]

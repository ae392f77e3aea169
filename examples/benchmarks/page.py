"""The size of a report's page, and the times to write it, open it, select in it and recolour it.

    python examples/benchmarks/page.py [--rows 100000] [--screenshot docs/_static/page.png]

The data is thirty labelled blobs in 50 columns, with a text index and four embeddings. Headless
Chromium shows the page in a window of 1440 by 900, without a graphics card. Each time is the median
of five, on the clock. In the browser it runs from the release of the mouse, or the request for the
file, until three frames after the page has answered, by when Bokeh has painted.

With --screenshot, it makes the manual's picture of the digits' page instead.
"""

import argparse
import io
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import print_table
from PIL import Image
from reader import Reader, lack_of_chromium, start_chromium
from sklearn.datasets import load_digits, make_blobs
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, Isomap
from sklearn.random_projection import GaussianRandomProjection

from skanalogous import compare_embeddings

REPEATS, N_LABELS = 5, 30
# It notes in `answered` how long after the mouse was released the page had changed and painted.
STOPWATCH = """
let start = 0;
window.answered = null;
addEventListener("pointerup", (event) => ([start, answered] = [event.timeStamp, null]), true);
const after = (frames) =>
  frames ? requestAnimationFrame(() => setTimeout(() => after(frames - 1)))
    : (window.answered = (performance.now() - start) / 1000);
new MutationObserver((changes) => changes.some(({ target }) => target.id === "card") && after(3))
  .observe(document, { childList: true, subtree: true });
"""


def large_report(n_rows):
    X, labels = make_blobs(n_rows, 50, centers=N_LABELS, random_state=0)
    rng = np.random.default_rng(0)
    barcodes = map("".join, rng.choice(list("ACGT"), (n_rows, 16)))
    index = [f"{barcode}-sample{row % 8}" for row, barcode in enumerate(barcodes)]
    grid = np.column_stack(np.divmod(labels, 6))
    embeddings = {
        "islands": 10 * grid + PCA(2, random_state=0).fit_transform(X - _means(X, labels)),
        "PCA": PCA(2, random_state=0),
        "PCA to 10": PCA(10, random_state=0),
        "random": GaussianRandomProjection(2, random_state=0),
    }
    names = np.array([f"type {label}" for label in range(N_LABELS)])[labels]
    return compare_embeddings(pd.DataFrame(X, index), embeddings, labels=names)


def _means(X, labels):
    return pd.DataFrame(X).groupby(labels).transform("mean").to_numpy()


def _writing(report, path):
    start = time.perf_counter()
    report.write_html(path)
    return time.perf_counter() - start


def _answered(reader):
    while (seconds := reader.run("return window.answered")) is None:
        reader.settle()
    return seconds


def measured(report, path, driver, repeats=REPEATS):
    """By what is done, its seconds."""
    angles = np.linspace(0, 2 * np.pi, 60)
    ring = 0.5 + 0.35 * np.column_stack([np.cos(angles), np.sin(angles)])
    steps = {
        "select with the lasso": lambda r: r.drag(0, *ring),
        "select a label": lambda r: r.click(".entry"),
        "clear the selection": lambda r: r.click("#clear"),
        "colour by row score": lambda r: r.click("#colourings button", "row score"),
        "colour by label": lambda r: r.click("#colourings button", "label"),
    }
    times = {"write": [_writing(report, path) for _ in range(repeats)]}
    watch = driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": STOPWATCH})
    for _ in range(repeats):
        reader = Reader(driver, path)
        times.setdefault("open", []).append(_answered(reader))
        for name, step in steps.items():
            step(reader)
            times.setdefault(name, []).append(_answered(reader))
        if faults := reader.complaints() + reader.requests():
            raise SystemExit(f"The page did not work cleanly: {faults}")
    driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", watch)
    return {name: float(np.median(each)) for name, each in times.items()}


def screenshot(path, driver, picture):
    X, digits = load_digits(return_X_y=True, as_frame=True)
    reducers = {"PCA": PCA(2), "Isomap": Isomap(n_neighbors=10), "t-SNE": TSNE(random_state=0)}
    compare_embeddings(X, reducers, labels=digits).write_html(path)
    reader = Reader(driver, path, (1280, 860))
    reader.click(".entry", "8")
    reader.run("scrollTo(0, 0)")
    reader.settle()
    image = Image.open(io.BytesIO(driver.get_screenshot_as_png())).convert("RGB")
    image.quantize(256, Image.Quantize.MEDIANCUT).save(picture, optimize=True)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--screenshot", type=Path)
    arguments = parser.parse_args()
    if lack := lack_of_chromium():
        raise SystemExit(lack)
    with tempfile.TemporaryDirectory() as folder, start_chromium() as driver:
        path = Path(folder, "report.html")
        if arguments.screenshot:
            return screenshot(path, driver, arguments.screenshot)
        times = measured(large_report(arguments.rows), path, driver)
        rows = [["file", f"{path.stat().st_size / 1e6:.1f} MB"]]
        rows += [["rows drawn", f"{driver.execute_script('return report.nRows'):,}"]]
        rows += [[name, f"{seconds:.2f} s"] for name, seconds in times.items()]
        version = driver.capabilities["browserVersion"]
        print_table(f"{arguments.rows:,} rows, in Chromium {version}", ["", "measured"], rows)


if __name__ == "__main__":
    main()

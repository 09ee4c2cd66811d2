"""From a slider's event to the painted frame, in a real JupyterLab and Chromium.

Run ``python benchmarks/slider.py``. Every row halftones the same 512×512 photograph with compiled
Floyd–Steinberg, and reports RMSE and fidelity.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.display.jupyterlab import CHROMIUM, chromium, command, jupyterlab, run_cell

WARM_UP, EVENTS, ROUNDS, DRAG_SECONDS = 4, 15, 5, 2

SETUP = """
import matplotlib.pyplot as plt
from ipywidgets import interact
import halftone_lab as hl

image = hl.sample("gray")
assert image.shape == (512, 512)

def diffuse(image, threshold):
    return hl.halftone(image, "floyd-steinberg", threshold=threshold)

def plot(threshold):
    dots = diffuse(image, threshold)
    plt.imshow(dots, cmap="gray", interpolation="none")
    plt.title(f"RMSE {hl.rmse(image, dots):.2f}, fidelity {hl.fidelity(image, dots):.2f}")
    plt.show()
"""
OURS, BASELINE = "`hl.explore`", "`interact` with `plt.imshow`"
# label -> (cell, the last thing that a frame draws)
CASES = {
    OURS: ("hl.explore(diffuse, image, threshold=(0, 255))", ".hl-explorer .hl-glass canvas"),
    BASELINE: ("interact(plot, threshold=(0, 255));", ".widget-output img"),
}

# A frame counts as painted just after the first animation frame in which all its pictures are there.
MEASURE = """
async ([picture, events, seconds]) => {
  const input = document.querySelector('.hl-slider input');
  const slider = document.querySelector('.widget-slider .noUi-target')?.noUiSlider
    ?? {set(value) { input.value = value; input.dispatchEvent(new Event('input')) }};
  const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));
  let painted = () => {}, arrived = false;
  const loaded = event => {
    arrived ||= event.type == 'hl-frame' || event.target.matches?.(picture);
    if (!arrived || [...document.images].some(image => !image.complete)) return;
    arrived = false;
    requestAnimationFrame(() => setTimeout(() => painted()));
  };
  for (const type of ['load', 'hl-frame']) document.addEventListener(type, loaded, true);

  const latencies = [];
  for (let n = 0; n < events; n++) {
    await pause(150 + 3 * n);  // at no fixed phase of the screen's refresh
    const start = performance.now();
    await new Promise(resolve => { painted = resolve; slider.set(60 + 5 * n) });
    latencies.push(performance.now() - start);
  }

  await pause(300);
  let frames = 0;
  painted = () => frames++;
  const start = performance.now();
  for (let n = 0; performance.now() - start < 1000 * seconds; n++) {
    slider.set(30 + n % 200);
    await new Promise(requestAnimationFrame);
  }
  const rate = frames / ((performance.now() - start) / 1000);
  await pause(1000);
  for (const type of ['load', 'hl-frame']) document.removeEventListener(type, loaded, true);
  return [latencies, rate];
}
"""


def measure() -> dict[str, tuple[list[float], list[float]]]:
    """For each case, its latencies in milliseconds and its frame rates. The cases take turns."""
    results: dict[str, tuple[list[float], list[float]]] = {label: ([], []) for label in CASES}
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyterlab(Path(folder)) as lab,
        sync_playwright() as playwright,
        chromium(playwright, size=(1400, 1500)) as page,
    ):
        use_this_checkout = f"import sys\nsys.path.insert(0, {str(Path(__file__).resolve().parents[1])!r})"
        lab.write("sliders.ipynb", *(cell for cell, _ in CASES.values()), use_this_checkout + SETUP)
        lab.open(page, "sliders.ipynb")
        run_cell(page, len(CASES))
        for _ in range(ROUNDS):
            for index, (label, (_cell, picture)) in enumerate(CASES.items()):
                run_cell(page, index)
                page.locator(picture).first.wait_for()
                latencies, rate = page.evaluate(MEASURE, [picture, WARM_UP + EVENTS, DRAG_SECONDS])
                results[label][0].extend(latencies[WARM_UP:])
                results[label][1].append(rate)
                command(page, "notebook:clear-all-cell-outputs")
    return results


def main() -> None:
    if not CHROMIUM:
        sys.exit("This benchmark needs Chromium on PATH.")
    results = measure()
    baseline = statistics.median(results[BASELINE][0])
    print("| Slider | Event to frame, median (ms) | 90th percentile | Speedup | Frames a second, dragging |")
    print("|---|--:|--:|--:|--:|")
    for label, (latencies, rates) in results.items():
        median, slow = statistics.median(latencies), statistics.quantiles(latencies, n=10)[-1]
        speedup, rate = baseline / median, statistics.mean(rates)
        print(f"| {label} | {median:.0f} | {slow:.0f} | {speedup:.1f}× | {rate:.1f} |")


if __name__ == "__main__":
    main()

"""Makes the README's picture and animation of the refinery: `python -m docs.animate`. It needs Chromium on PATH.

Each picture is taken once the page has caught up with the pointer, so the result does not depend on the machine.
"""

import io
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from engine.case.starters import REFINERY
from engine.studies import STUDIES
from tests.dashboard import chromium, control, go, press, server, settle, slider_track, type_value, visit

PICTURE, ANIMATION = Path(__file__).with_name("home.png"), Path(__file__).with_name("drag.gif")
RANGES = {
    ("case", "observed_mtbf"): "1100 to 2200",
    ("case", "downtime_cost"): "10k to 60k",
    ("offer", "detection"): "50% to 95%",
    ("offer", "false_alerts_per_year"): "0.2 to 3",
}
"""What the tour types on Home, by form and input."""
STUDY, SLIDER = "alerts", "detection"
LOWEST, STEPS = 0.6, 10
"""The share of the slider's length to which it is dragged, and the number of pictures on the way."""
WIDTH, COLOURS, MILLISECONDS, REST = 960, 64, 110, 1300
_POINTER = """() => {
    const dot = document.body.appendChild(document.createElement('div'));
    dot.style.cssText = 'position: fixed; z-index: 9999999; width: 30px; height: 30px; margin: -15px; '
        + 'border-radius: 50%; background: #0b6cb355; pointer-events: none';
    addEventListener('pointermove', ({ x, y }) => Object.assign(dot.style, { left: `${x}px`, top: `${y}px` }), true);
}"""


def _open_refinery(page: Any) -> None:
    settle(page)
    press(page, REFINERY.label)


def photograph(page: Any) -> None:
    """Save Home's first screen with the tour's ranges. A palette keeps the file small."""
    _open_refinery(page)
    for (form, name), text in RANGES.items():
        type_value(page, form, name, text)
    page.evaluate("document.activeElement.blur()")
    page.mouse.move(0, 0)
    settle(page)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(PICTURE, optimize=True)


def record(page: Any) -> list[Image.Image]:
    """Take the pictures of one drag on the study's page."""
    _open_refinery(page)
    go(page, STUDIES[STUDY].title)
    page.wait_for_selector(".phmlens-chart.main[data-drawn]")
    settle(page)
    page.evaluate(_POINTER)
    point, start = slider_track(page, STUDY, SLIDER)
    slider, pictures = control(page, STUDY, SLIDER).get_by_role("slider"), []
    page.mouse.move(*point(start))
    page.mouse.down()
    for share in np.linspace(start, LOWEST, STEPS + 1)[1:]:
        page.mouse.move(*point(share))
        page.wait_for_function("at => phmlensFollower.shown?.move.position === at", arg=float(slider.input_value()))
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        pictures.append(picture.resize((WIDTH, WIDTH * picture.height // picture.width), Image.Resampling.LANCZOS))
    return pictures


def save(pictures: list[Image.Image]) -> None:
    """Play the `pictures` there and back. With one palette and no dither, a frame stores only what has changed."""
    ends = Image.fromarray(np.vstack([np.asarray(pictures[0]), np.asarray(pictures[-1])]))
    palette = ends.quantize(COLOURS, Image.Quantize.FASTOCTREE)
    frames = [picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures]
    times = [REST, *[MILLISECONDS] * (len(frames) - 2)] * 2
    frames[0].save(ANIMATION, save_all=True, append_images=frames[1:] + frames[-2:0:-1], duration=times, loop=0)


if __name__ == "__main__":
    with chromium() as browser, server() as address:
        with visit(browser, address) as page:
            photograph(page)
        with visit(browser, address) as page:
            save(record(page))
    for path in (PICTURE, ANIMATION):
        print(f"Wrote docs/{path.name}, {path.stat().st_size / 1000:,.0f} kB.")

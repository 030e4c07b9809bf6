"""The chart element of every page.

`st.plotly_chart` is rebuilt when its data change, so it flashes and loses the zoom, and it returns no
click from a heat map. This element updates one Plotly node in place.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from engine.present.common.chart import INK, Chart
from engine.present.common.text import for_markdown, to_csv

from .display import show_download

_SCRIPT = "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("narrow.js", "chart.js"))
# Done in CSS, so that a change of theme needs no redraw.
_STYLE = f"""
.phmlens-chart [style*="fill: {INK}"] {{ fill: var(--st-text-color) !important; }}
.phmlens-chart [style*="stroke: {INK}"] {{ stroke: var(--st-text-color) !important; }}
.phmlens-chart .hoverlayer .legendtitletext, .phmlens-chart .hoverlayer .legendtext {{ fill: #fff !important; }}
.phmlens-chart.clickable .nsewdrag {{ cursor: pointer !important; }}
/* The toolbar has a margin of its own, so that it covers nothing. */
.chart-frame {{ overflow: auto hidden; padding-right: 26px; }}
.chart-frame .phmlens-chart .modebar-container .modebar {{ right: -26px; }}
.chart-frame.narrow {{ padding-right: 0; }}
.chart-frame.narrow .modebar-container {{ display: none; }}
"""


class Cell(NamedTuple):
    """The coordinates of a clicked heat-map cell."""

    x: Any
    y: Any


def _plotly_address() -> str:
    """Have the server serve the plotly.js inside the plotly package. Relative, so it works behind a proxy."""
    folder = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"


def load_plotly_ahead() -> None:
    """Have the browser load plotly.js while a page without charts is read, so that the next page need not wait."""
    element = st.components.v2.component("phmlens_plotly", js=_SCRIPT, isolate_styles=False)
    element(key="plotly_ahead", data={"plotly": _plotly_address()})


def show_chart(
    chart: Chart,
    key: str,
    on_click: Callable[[Cell], None] | None = None,
    caption: str = "",
    moves_taken: int | None = None,
    *,
    fits_screen: bool = False,
) -> None:
    """Draw a chart with its caption and a download of its data.

    `on_click` gets a clicked heat-map cell before the page reruns. `key` names the element and its download. To keep
    its node, the chart must stay at the same place among the page's elements. A main chart follows the sliders,
    and says by `moves_taken` which of their moves it shows. One that `fits_screen` takes the height that the first
    screen leaves it.
    """
    element = st.components.v2.component(
        "phmlens_chart",
        html='<div class="chart-frame"><div class="phmlens-chart" role="figure"></div></div>',
        css=_STYLE,
        js=_SCRIPT,
        isolate_styles=False,
    )

    def clicked() -> None:
        if on_click and (cell := st.session_state[key].get("clicked")):
            on_click(Cell(cell["x"], cell["y"]))

    data = {
        "figure": chart.to_json(),
        "title": chart.title,
        "height": chart.height,
        "leastWidth": chart.least_width,
        "clickable": on_click is not None,
        "movesTaken": moves_taken,
        "fitsScreen": fits_screen,
        "plotly": _plotly_address(),
    }
    with st.container(gap=None):
        element(key=key, data=data, on_clicked_change=clicked)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(for_markdown(f"{chart.title}. {caption}"), width="stretch")
            show_download("Data", lambda: to_csv(chart.table), f"{key}.csv", key=f"chart_data.{key}", type="tertiary")

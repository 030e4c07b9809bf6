"""A `Chart` as a picture for a slide or a page, drawn by Matplotlib so that no browser is needed.

It draws the part of Plotly that our charts use: lines, marks, texts, bands, bars, heat maps, shapes and
annotations. Text in scripts that Matplotlib's font lacks is left out of the picture and returned with its place,
for the document to set in its own fonts.
"""

import html
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import blended_transform_factory

from ...core.arrays import Floats
from ..common.chart import GREY, GRID, INK, Chart, Spec
from ..common.text import clipped, printable, width_of
from ..tools.labels import figure as number
from .clearance import move_apart, thin_ticks

_DPI, _FONT, _POINTS_PER_PIXEL, _LONGEST_LABEL = 150, 12, 0.85, 70
_LEGEND_ROOM = 0.55
"""In inches: the two rows that a chart's own height allows for."""
_FOREIGN = re.compile("[\u0530-\u1dff\u2800-\ufffc\U00010000-\U0010ffff]")
_DASHES = {"dot": ":", "dash": "--", "longdash": (0, (7, 3)), "dashdot": "-.", "longdashdot": (0, (7, 2, 1, 2))}
_SYMBOLS = {"diamond": "D", "square": "s", "star": "*", "cross": "P", "x": "X", "triangle": "^"}
_STEPS = {"hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}
_UPRIGHT = {"top": "bottom", "bottom": "top"}
_ACROSS = {"left": "right", "right": "left"}


@dataclass(frozen=True)
class Label:
    """Text for the slide to set. Its centre is in shares of the picture from the top left, and its size in points."""

    text: str
    x: float
    y: float
    size: float
    angle: float


def picture(chart: Chart, width: float, height: float, *, may_grow: bool = False) -> tuple[bytes, list[Label]]:
    """Draw a chart as a PNG of this size in inches, and give the labels that it leaves to the slide.

    If it `may_grow`, a legend of many rows adds to the height, and takes nothing from the plot.
    """
    return _Drawing(chart, Figure((width, height), _DPI, layout="constrained"), may_grow).finished()


def _colour(plotly: object, opacity: float = 1.0) -> tuple[float, float, float, float]:
    if not str(plotly).startswith("rgb"):
        red, green, blue, alpha = to_rgba(str(plotly))
        return red, green, blue, alpha * opacity
    red, green, blue, *rest = map(float, re.findall(r"[\d.]+", str(plotly)))
    return red / 255, green / 255, blue / 255, (rest[0] if rest else 1) * opacity


def _plain(plotly: object) -> str:
    """Strip Plotly's markup, and clip each line."""
    lines = (html.unescape(re.sub("<[^>]*>", "", line)) for line in re.split("<br */?>", str(plotly)))
    return "\n".join(clipped(printable(line), _LONGEST_LABEL) for line in lines)


def _stroke(line: Spec, opacity: float) -> dict[str, Any]:
    return {
        "color": _colour(line.get("color", INK), opacity),
        "linewidth": _POINTS_PER_PIXEL * line.get("width", 2),
        "linestyle": _DASHES.get(line.get("dash", ""), "-"),
    }


def _each(value: Any, count: int) -> list[Any]:
    """Give a Plotly setting for each point, whether it was one value for all or a list."""
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * count


class _Scale:
    """One axis's settings, and the places of its values. Categories stand at 0, 1, 2 and so on."""

    def __init__(self, settings: Spec, values: Sequence[Any]) -> None:
        self.settings = settings
        is_named = settings.get("type") == "category" or any(isinstance(value, str) for value in values)
        names = [*settings.get("categoryarray", ()), *values] if is_named else []
        self.categories = {name: place for place, name in enumerate(dict.fromkeys(map(str, names)))}

    def places(self, values: Any) -> Floats:
        """Convert values or categories to positions on the axis."""
        if self.categories:
            values = [self.categories.get(value, np.nan) if isinstance(value, str) else value for value in values]
        return np.asarray(values, float)

    def tick(self, value: float, position: object = None) -> str:
        """Format a tick's label."""
        value = float(f"{value:.10g}") if abs(value) > 1e-14 else 0
        if "%" in self.settings.get("tickformat", ""):
            return f"{number(100 * value, 10)}%"
        return number(value, 6)


class _Drawing:
    def __init__(self, chart: Chart, figure: Figure, may_grow: bool) -> None:
        self.figure, self.layout, self.may_grow = figure, chart.specification()["layout"], may_grow
        self.canvas: Any = FigureCanvasAgg(figure)
        self.axes: Any = figure.add_subplot()
        self.traces = chart.traces
        self.x, self.y = (_Scale(self.layout[f"{way}axis"], list(self._values(way))) for way in "xy")
        self.keys: list[tuple[Any, str]] = []
        self.stacked: dict[float, float] = {}
        self.foreign: dict[str, str] = {}
        self.notes: list[Annotation] = []
        self.marks: list[Line2D] = []

    def _values(self, way: str) -> Iterator[Any]:
        """Yield the values along one axis that are not plain numbers, and so may be categories."""
        for trace in self.traces:
            values = np.asarray(trace.get(way, ()))
            yield from values.tolist() if values.dtype.kind in "OU" else ()

    def _text(self, plotly: object) -> str:
        """Escape dollar signs, which Matplotlib reads as TeX, or swap foreign text for a placeholder of its width."""
        text = _plain(plotly)
        if not _FOREIGN.search(text):
            return text.replace("$", r"\$")
        placeholder = f"{len(self.foreign)}".ljust(width_of(text), "x")
        self.foreign[placeholder] = text
        return placeholder

    def finished(self) -> tuple[bytes, list[Label]]:
        kinds = {"scatter": self._scatter, "bar": self._bars, "heatmap": self._cells}
        for trace in self.traces:
            key = kinds[trace["type"]](trace)
            if key is not None and trace.get("name") and trace.get("showlegend", len(self.traces) > 1):
                self.keys.append((key, self._text(trace["name"])))
        self._axis("x", self.x)
        self._axis("y", self.y)
        for shape in self.layout.get("shapes", ()):
            self._shape(shape)
        for note in self.layout.get("annotations", ()):
            self._annotation(note)
        self._legend()
        layout: Any = self.figure.get_layout_engine()
        layout.execute(self.figure)
        self.figure.set_layout_engine("none")
        if not self.x.categories:
            thin_ticks(self.axes)
        move_apart(self.notes, self.marks, self.figure)
        labels, content = self._lifted(), io.BytesIO()
        self.canvas.print_png(content, pil_kwargs={"compress_level": 3})  # savefig would draw it twice
        return content.getvalue(), labels

    def _lifted(self) -> list[Label]:
        """Hide the placeholders, and give their places with the foreign texts."""
        if not self.foreign:
            return []
        self.figure.draw_without_rendering()
        labels, (width, height) = [], self.figure.bbox.size
        for text in self.figure.findobj(Text):
            assert isinstance(text, Text)
            if text.get_visible() and text.get_text() in self.foreign:
                x, y = text.get_window_extent().get_points().mean(axis=0)
                size, angle = float(text.get_fontsize()), text.get_rotation()
                labels.append(Label(self.foreign[text.get_text()], x / width, 1 - y / height, size, angle))
                text.set_alpha(0)
        return list(dict.fromkeys(labels))

    def _scatter(self, trace: Spec) -> Any:
        axes, mode = self.axes, trace.get("mode", "lines")
        x, y, opacity = self.x.places(trace["x"]), self.y.places(trace["y"]), trace.get("opacity", 1)
        line, key = trace.get("line", {}), None
        if "lines" in mode:
            steps = _STEPS.get(line.get("shape", ""), "default")
            [key] = axes.plot(x, y, drawstyle=steps, **_stroke(line, opacity))
        if fill := trace.get("fill"):
            shade = _colour(trace.get("fillcolor", line.get("color", GREY)), opacity)
            if fill == "toself":
                axes.fill(x, y, color=shade, lw=0)
            else:
                axes.fill_between(x, 0, y, fc=shade)
            key = Patch(facecolor=shade)
        if "markers" in mode:
            key = self._marks(trace, x, y)
        if "text" in mode:
            font, places = trace.get("textfont", {}), _each(trace.get("textposition", "middle center"), len(x))
            for *point, text, place in zip(x, y, _each(trace.get("text", ""), len(x)), places, strict=False):
                upright, _, across = place.partition(" ")
                anchors = _ACROSS.get(across, "center"), _UPRIGHT.get(upright, "center")
                self._write(text, point, axes.transData, anchors, font, gap=10 if mode == "text" else 6)
        return key

    def _marks(self, trace: Spec, x: Floats, y: Floats) -> Any:
        marker = trace.get("marker", {})
        symbol = marker.get("symbol", "circle")
        shade = _colour(marker.get("color", INK), trace.get("opacity", 1))
        [key] = self.axes.plot(
            x,
            y,
            linestyle="",
            marker=_SYMBOLS.get(symbol.split("-")[0], "o"),
            markersize=_POINTS_PER_PIXEL * marker.get("size", 8) * (1.4 if "star" in symbol else 0.9),
            markerfacecolor="none" if "open" in symbol else shade,
            markeredgecolor=shade,
            markeredgewidth=1.7 if "open" in symbol else 0,
            clip_on=trace.get("cliponaxis", True),
            zorder=4,
        )
        self._whiskers(trace, x, y)
        self.marks.append(key)
        return key if len(x) else None

    def _whiskers(self, trace: Spec, x: Floats, y: Floats) -> None:
        for way in "xy":
            if error := trace.get(f"error_{way}"):
                reach: Any = {f"{way}err": np.abs([error.get("arrayminus", error["array"]), error["array"]])}
                self.axes.errorbar(x, y, fmt="none", ecolor=_colour(error.get("color", INK)), capsize=3, **reach)

    def _bars(self, trace: Spec) -> Any:
        x, y, is_flat = self.x.places(trace["x"]), self.y.places(trace["y"]), trace.get("orientation") == "h"
        (places, lengths), mode = (y, x) if is_flat else (x, y), self.layout.get("barmode", "group")
        width = trace.get("width", 0.8 * (np.diff(np.unique(places)).min() if len(set(places)) > 1 else 1))
        base = np.zeros(len(places)) + trace.get("base", 0)
        if mode == "stack":
            base = base + [self.stacked.get(place, 0) for place in places]
            self.stacked |= dict(zip(places, base + lengths, strict=True))
        elif mode == "group":
            peers = [id(other) for other in self.traces if other["type"] == "bar"]
            width = width / len(peers)
            places = places + width * (peers.index(id(trace)) - (len(peers) - 1) / 2)
        marker = trace.get("marker", {})
        colours = [_colour(each, trace.get("opacity", 1)) for each in _each(marker.get("color", GREY), len(places))]
        (self.axes.barh if is_flat else self.axes.bar)(places, lengths, width, base, color=colours, zorder=2)
        self._whiskers(trace, *((base + lengths, places) if is_flat else (places, base + lengths)))
        return Patch(facecolor=colours[0]) if colours else None

    def _cells(self, trace: Spec) -> None:
        x, y, z = self.x.places(trace["x"]), self.y.places(trace["y"]), np.asarray(trace["z"], float)
        low, high = trace.get("zmin"), trace.get("zmax")
        # Mixed with the white of the slide beforehand, since translucent cells show seams.
        stops = [(at, np.array(_colour(colour, trace.get("opacity", 1)))) for at, colour in trace["colorscale"]]
        shades = LinearSegmentedColormap.from_list("", [(at, tuple(1 - (1 - c[:3]) * c[3])) for at, c in stops])
        gaps: Any = {"edgecolors": "white", "linewidth": 0.5} if trace.get("xgap") else {}
        mesh = self.axes.pcolormesh(_edges(x), _edges(y), z, cmap=shades, vmin=low, vmax=high, zorder=1, **gaps)
        if trace.get("showscale", True):
            settings = trace.get("colorbar", {})
            bar = self.figure.colorbar(mesh, pad=0.015, aspect=25)
            bar.ax.spines["outline"].set_visible(False)
            self._ticks(bar.ax, "y", _Scale(settings, ()))
        if trace.get("texttemplate") and "text" in trace:
            size = min(
                _FONT, 0.62 * 72 * self.figure.get_figheight() / len(y), 13 * self.figure.get_figwidth() / len(x)
            )
            for (row, column), text in np.ndenumerate(np.asarray(trace["text"], object)):
                self.axes.text(x[column], y[row], self._text(text), ha="center", va="center_baseline", size=size)

    def _axis(self, way: str, scale: _Scale) -> None:
        axes, settings, is_log = self.axes, scale.settings, scale.settings.get("type") == "log"
        if is_log:
            axes.set(**{f"{way}scale": "log"})
            getattr(axes, f"{way}axis").minorticks_off()
        low, high = getattr(axes, f"get_{way}lim")()
        if settings.get("rangemode") == "tozero" and not is_log:
            reach = getattr(axes.dataLim, f"interval{way}")
            low, high = 0 if reach[0] >= 0 else low, max(high, 0)
        if ends := settings.get("range"):
            given = [None if end is None else 10.0**end if is_log else end for end in ends]
            low, high = (own if end is None else end for own, end in zip((low, high), given, strict=True))
        self._ticks(axes, way, scale)
        if low != high:
            axes.set(**{f"{way}lim": (high, low) if settings.get("autorange") == "reversed" else (low, high)})
        if settings.get("showgrid", True):
            axes.grid(axis=way, color=_colour(GRID))
        if settings.get("zerolinecolor", GRID) != GRID and settings.get("zeroline", True):
            (axes.axvline if way == "x" else axes.axhline)(0, color=_colour(settings["zerolinecolor"]), lw=1, zorder=1)
        axes.set_axisbelow(True)
        axes.spines[:].set_visible(False)

    def _ticks(self, axes: Any, way: str, scale: _Scale) -> None:
        axis, settings = getattr(axes, f"{way}axis"), scale.settings
        axis.set_label_text(self._text(settings.get("title", {}).get("text", "")), size=_FONT)
        axis.set_major_formatter(FuncFormatter(scale.tick))
        size = float(_FONT)
        if settings.get("showticklabels") is False:
            axis.set_ticks([])
        elif "tickvals" in settings:
            places = scale.places(settings["tickvals"])
            axis.set_ticks(places, [self._text(text) for text in settings.get("ticktext", map(scale.tick, places))])
        elif scale.categories:
            axis.set_ticks(range(len(scale.categories)), [self._text(name) for name in scale.categories])
            size = min(size, 0.65 * 72 * self.figure.get_figheight() / len(scale.categories)) if way == "y" else size
        elif settings.get("type") != "log":
            is_count = "d" in settings.get("hoverformat", "")
            axis.set_major_locator(MaxNLocator(7 if way == "x" else 6, steps=[1, 2, 5, 10], integer=is_count))
        axis.set_tick_params(length=0, labelsize=size, pad=5)

    def _transform(self, part: Spec) -> Any:
        """Give a shape's or a note's coordinates: data, or shares of the plot for Plotly's "paper" and "domain"."""
        is_share = [re.search("paper|domain", part.get(f"{way}ref", "")) for way in "xy"]
        return blended_transform_factory(*(self.axes.transAxes if each else self.axes.transData for each in is_share))

    def _shape(self, shape: Spec) -> None:
        (x0, x1), (y0, y1) = self.x.places([shape["x0"], shape["x1"]]), self.y.places([shape["y0"], shape["y1"]])
        style, transform = _stroke(shape.get("line", {}), shape.get("opacity", 1)), self._transform(shape)
        placing: Any = {"transform": transform, "zorder": 0.5 if shape.get("layer") == "below" else 3}
        if shape["type"] == "line":
            drawn: Any = Line2D([x0, x1], [y0, y1], **style, **placing)
        else:
            fill = _colour(shape.get("fillcolor", "none"), shape.get("opacity", 1))
            style |= {"edgecolor": style.pop("color"), "facecolor": fill}
            drawn = Rectangle((x0, y0), x1 - x0, y1 - y0, **style, **placing)
        self.axes.add_artist(drawn)
        if shape.get("showlegend"):
            self.keys.append((drawn, self._text(shape["name"])))
        if label := shape.get("label"):
            point = (x0, y0) if label["textposition"] == "start" else (x1, y1)
            anchors = label["xanchor"], label["yanchor"]
            self._write(label["text"], point, transform, anchors, label.get("font", {}), gap=3)

    def _annotation(self, note: Spec) -> None:
        point = []
        for way, scale in (("x", self.x), ("y", self.y)):
            is_log = scale.settings.get("type") == "log" and note.get(f"{way}ref", way) == way
            point.append(10.0 ** note[way] if is_log else scale.places([note[way]])[0])
        has_arrow = note.get("showarrow", True)
        shift = np.array([note.get("xshift", 0), note.get("yshift", 0)], float)
        shift += [note.get("ax", -10), -note.get("ay", -30)] if has_arrow else 0
        more: dict[str, Any] = {}
        if has_arrow:
            start = {"left": (0, 0.5), "right": (1, 0.5)}.get(note.get("xanchor", ""), (0.5, 0.5))
            more["arrowprops"] = {"arrowstyle": "-", "color": _colour(note.get("arrowcolor", INK)), "relpos": start}
            more["bbox"] = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}  # lines may run behind it
        anchors = note.get("xanchor", "center"), note.get("yanchor", "center")
        offset = tuple(_POINTS_PER_PIXEL * shift)
        self._write(note.get("text", ""), point, self._transform(note), anchors, note.get("font", {}), offset, **more)

    def _write(
        self,
        text: str,
        point: Sequence[float],
        transform: Any,
        anchors: tuple[str, str],
        font: Spec,
        offset: tuple[float, ...] = (0, 0),
        gap: float = 0,
        **more: Any,
    ) -> None:
        """Write text beside a point. The gap and the offset are in points."""
        across, upright = ("center" if anchor in ("middle", "auto") else anchor for anchor in anchors)
        away = {"left": gap, "bottom": gap, "right": -gap, "top": -gap, "center": 0}
        if np.isfinite(point).all() and _plain(text):
            note = self.axes.annotate(
                self._text(text),
                (point[0], point[1]),
                (offset[0] + away[across], offset[1] + away[upright]),
                transform,
                "offset points",
                annotation_clip=False,
                ha=across,
                va=upright,
                size=_FONT,
                weight="bold" if str(text).endswith("</b>") else "normal",
                color=_colour(_each(font.get("color", INK), 1)[0]),
                zorder=5,
                **more,
            )
            self.notes.append(note)

    def _legend(self) -> None:
        if not self.keys or self.layout.get("showlegend") is False:
            return
        keys, names = zip(*self.keys, strict=True)
        style: Any = {"frameon": False, "columnspacing": 1.2, "handlelength": 1.5, "handletextpad": 0.5}
        for columns in range(len(keys), 0, -1):
            legend = self.figure.legend(keys, names, loc="outside upper left", ncols=columns, fontsize=_FONT, **style)
            box = legend.get_window_extent()
            if box.x1 <= self.figure.bbox.x1 or columns == 1:
                break
            legend.remove()
        if self.may_grow:
            self.figure.set_figheight(self.figure.get_figheight() + max(box.height / _DPI - _LEGEND_ROOM, 0))


def _edges(centres: Floats) -> Floats:
    """Find the edges of cells from their centres."""
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    between = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - between[0]], between, [2 * centres[-1] - between[-1]]])

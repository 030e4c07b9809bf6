// Shows frames on a canvas over a Plotly chart, whose axes hold still. Plotly.react takes several times as long, so
// it draws only a frame that the canvas cannot, or one that the axes would leave all but empty.

const LEAST_IN_VIEW = 0.1; // of an axis, or of the frame's extent along it
const SLACK = 3; // pixels by which a point may lie outside the axes unremarked

// From a frame's values to pixels, along a `held` axis of Plotly's. It notes how far they reach.
function scaleOf(name, held, { data, layout }) {
  const own = layout[`${name}axis`];
  const fromRange = (value) => (own.type === "log" ? 10 ** value : value);
  const named = data.flatMap((trace) => (typeof trace[name]?.[0] === "string" ? trace[name] : []));
  const categories = held.type === "category" && [...new Set([...(own.categoryarray ?? []), ...named])];
  if (!categories && named.length) throw new CannotDraw("text on an axis of numbers");
  // Categories go by their place, since their names can change, and share the room of those that were there.
  const stretched = (value) =>
    categories ? ((value + 0.5) * held._categories.length) / categories.length - 0.5 : value;
  const isLog = held.type === "log";
  const number = (value) => (typeof value === "string" ? categories.indexOf(value) : value);
  const reach = [Infinity, -Infinity];
  const place = (value) => held._offset + held.l2p(isLog ? Math.log10(value) : stretched(value));
  const pixel = (value) =>
    value === null || (isLog && value <= 0) || !Number.isFinite(number(value)) ? null : place(number(value));
  // What the frame's own range cuts off is not missed.
  const [least, most] = own.range?.every(Number.isFinite)
    ? own.range.map(fromRange).sort((a, b) => a - b)
    : [-Infinity, Infinity];
  const note = (value) => {
    const wanted = pixel(Math.min(Math.max(number(value), least), most));
    if (wanted !== null) [reach[0], reach[1]] = [Math.min(reach[0], wanted), Math.max(reach[1], wanted)];
  };
  const [start, end] = [held._offset, held._offset + held._length];
  const isCut = () => reach[0] < start - SLACK || reach[1] > end + SLACK;
  const isLost = () =>
    isCut() &&
    Math.min(reach[1], end) - Math.max(reach[0], start) < LEAST_IN_VIEW * Math.min(held._length, reach[1] - reach[0]);
  return {
    categories,
    isLog,
    number,
    pixel,
    fromRange,
    note,
    isCut,
    isLost,
    start,
    end,
    isSameKind: isLog === (own.type === "log"),
  };
}

function viewOf(figure, full, pen) {
  const [x, y] = ["x", "y"].map((name) => scaleOf(name, full[`${name}axis`], figure));
  const area = { left: x.start, right: x.end, top: y.start, bottom: y.end };
  return {
    ...{ pen, x, y, area, layout: figure.layout, traces: figure.data, piles: {} },
    point(across, up) {
      const point = [x.pixel(across), y.pixel(up)];
      if (point.includes(null)) return null;
      x.note(across);
      y.note(up);
      return point;
    },
    inside: (point) => [x, y].map(({ start, end }, axis) => Math.min(Math.max(point[axis], start), end)),
    clipped(draw) {
      pen.context.save();
      pen.box(area.left, area.top, area.right, area.bottom).context.clip();
      draw();
      pen.context.restore();
    },
  };
}

class Overlay {
  constructor(plot) {
    this.plot = plot;
    this.canvas = Object.assign(document.createElement("canvas"), { className: "live-canvas" });
    plot.closest(".stElementContainer").dataset.follows = "chart";
    plot.overlay = this; // the chart then leaves its drawing as it is
  }

  // Where Plotly has put the parts that the canvas stands in for.
  measure() {
    const { plot, canvas } = this;
    const { width, height } = plot._fullLayout;
    const origin = plot.getBoundingClientRect();
    const boxOf = (selector) => {
      const box = plot.querySelector(selector)?.getBoundingClientRect();
      return box && new DOMRect(box.x - origin.x, box.y - origin.y, box.width, box.height);
    };
    const ink = getComputedStyle(plot).getPropertyValue("--st-text-color");
    this.parts = { colourBar: boxOf(".cbfill"), title: boxOf(".xtitle"), upright: boxOf(".ytitle"), ink };
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    plot.querySelector(".svg-container").append(canvas);
  }

  show(figure) {
    let isHeld = true;
    try {
      const view = this.paint(this.plot.arrange(figure));
      isHeld = !(view.x.isLost() || view.y.isLost()) || Object.keys(this.plot.zoom).length > 0;
      if (isHeld) return;
    } catch (error) {
      if (!(error instanceof CannotDraw)) reportError(error); // and the drag goes on
      this.plot.dataset.cannotDraw = error.message;
    }
    this.showByPlotly(figure, isHeld);
  }

  showByPlotly(figure, isHeld) {
    this.canvas.remove();
    delete this.plot.dataset.overlaid;
    this.plot.showFrame(figure, isHeld);
  }

  paint(figure) {
    const { plot, canvas } = this;
    const { data, layout } = figure;
    const full = plot._fullLayout;
    if (!canvas.isConnected) this.measure();
    const context = canvas.getContext("2d");
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    const view = viewOf(figure, full, new Pen(context, { ...layout.font, size: full.font.size }, this.parts.ink));
    if (layout.yaxis.title?.text !== plot.layout.yaxis.title?.text) throw new CannotDraw("another upright title");
    const each = (specs, paint) =>
      specs.forEach((spec) => {
        context.globalAlpha = spec.opacity ?? 1;
        paint(spec, view);
        context.globalAlpha = 1;
      });
    const { shapes = [], annotations = [] } = layout;
    data.forEach(({ type }) => lookUp(TRACES, type));
    for (const [type, paint] of Object.entries(TRACES))
      each(
        data.filter((trace) => trace.type === type),
        paint,
      );
    each(shapes, shape);
    each(annotations, annotation);
    this.paintLabels(view, full);
    const overlaid = ["on", ...["x", "y"].filter((name) => view[name].categories).map((name) => `${name}-labels`)].join(
      " ",
    );
    if (plot.dataset.overlaid !== overlaid) plot.dataset.overlaid = overlaid;
    return view;
  }

  // All the words around the plot that can change with the inputs.
  paintLabels(view, full) {
    const { pen, area, layout, x, y } = view;
    const { colourBar, title, upright } = this.parts;
    const gap = (axis) => (axis.ticks === "outside" ? axis.ticklen + 3 : 1);
    if (full.showlegend) {
      const { orientation, x: across, y: up, yanchor } = layout.legend;
      if (this.plot.isNarrow) legend(view, [0, area.top], area.right - area.left);
      else if (orientation !== "h" || yanchor !== "bottom") throw new CannotDraw("a legend that is not above the plot");
      else legend(view, placeOf({ xref: "paper", yref: "paper" }, view, across, up), area.right - area.left);
    }
    for (const name of x.categories || [])
      pen.label(name, layout.xaxis.tickfont, [x.pixel(name), area.bottom + gap(full.xaxis)], 0.5, 0);
    for (const name of (layout.yaxis.showticklabels !== false && y.categories) || []) {
      const fitted = pen.wrapped(name, layout.yaxis.tickfont, area.left - (upright?.right ?? 0));
      pen.label(fitted, layout.yaxis.tickfont, [area.left - gap(full.yaxis), y.pixel(name)], 1, 0.5);
    }
    if (title) {
      const { text } = (x.isSameKind ? layout : full).xaxis.title;
      pen.label(
        text,
        { size: full.xaxis.title.font.size },
        [title.x + title.width / 2, title.y + title.height / 2],
        0.5,
        0.5,
      );
    }
    if (colourBar && view.colourBar) {
      const { low, high } = view.colourBar;
      if (!this.plot.querySelector(".colorbar").textContent.includes(unescaped(view.colourBar.title ?? "")))
        throw new CannotDraw("another colour scale");
      const size = Math.max(Math.abs(low), Math.abs(high));
      const format = new Intl.NumberFormat("en", {
        maximumSignificantDigits: high - low < size / 5 ? 3 : 2,
        notation: size < 1e4 ? "standard" : "compact",
      });
      for (const share of [0, 0.5, 1]) {
        const place = [colourBar.right + 3, colourBar.bottom - share * colourBar.height];
        pen.label(format.format(low + share * (high - low)), {}, place, 0, 1 - share);
      }
    }
    if ((x.isCut() || y.isCut()) && !Object.keys(this.plot.zoom).length) {
      pen.label("<i>Cut off. Let go to fit the axes</i>", { size: 13 }, [full.width - 4, full.height - 4], 1, 1);
    }
  }

  async release() {
    const { plot, canvas } = this;
    plot.overlay = null;
    if (plot.isConnected) await plot.showWanted();
    canvas.remove();
    if (!plot.querySelector(".live-canvas")) delete plot.dataset.overlaid;
  }
}

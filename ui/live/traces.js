// A figure's traces, shapes and annotations on a canvas. Each painter names the settings that the main charts use, and
// any other raises CannotDraw. `view` holds the pen, the plot's area, and the two scales from data to pixels.

const EVERY_TRACE = "type x y name uid showlegend opacity customdata meta";

function scatter(trace, view) {
  only(trace, `${EVERY_TRACE} mode line marker text textposition cliponaxis`);
  const { pen } = view;
  const points = trace.x.map((across, index) => view.point(across, trace.y[index]));
  const mode = trace.mode ?? "lines";
  if (mode.includes("lines")) view.clipped(() => pen.path(points).stroke(trace.line));
  if (mode === "lines") return;
  points.forEach((point, index) => {
    // A point that is named or stands alone waits at the edge, so that it is not lost.
    const place = point && view.inside(point);
    if (!place || (points.length > 1 && !mode.includes("text") && String(place) !== String(point))) return;
    const gap = mode.includes("markers") ? at(trace.marker?.size ?? 6, index) / 1.6 + 1 : 0;
    if (gap) pen.marker(place, trace.marker, index);
    if (!mode.includes("text")) return;
    const [down, across] = (at(trace.textposition, index) ?? "middle center").split(" ");
    const sides = [lookUp(ACROSS, across), lookUp(DOWN, down)];
    const anchor = place.map((pixel, along) => pixel + (2 * sides[along] - 1) * gap);
    pen.label(at(trace.text, index) ?? "", {}, anchor, 1 - sides[0], 1 - sides[1]);
  });
}

function bar(trace, view) {
  only(trace, `${EVERY_TRACE} marker orientation`);
  const { barmode, bargap = 0.2 } = view.layout;
  if (barmode !== "stack") throw new CannotDraw("bars that are not stacked");
  const isFlat = trace.orientation === "h";
  const [places, sizes, placeScale] = isFlat ? [trace.y, trace.x, view.y] : [trace.x, trace.y, view.x];
  const flip = (place, size) => (isFlat ? [size, place] : [place, size]);
  const numbers = places.map(placeScale.number);
  const steps = numbers.slice(1).map((number, index) => Math.abs(number - numbers[index]));
  const spacing = placeScale.categories || !steps.length ? 1 : Math.min(...steps);
  const half = (spacing * (1 - bargap)) / 2;
  const { color } = only(trace.marker, "color");
  view.clipped(() =>
    numbers.forEach((number, index) => {
      const base = view.piles[number] ?? 0;
      const end = (view.piles[number] = base + sizes[index]);
      const corners = [view.point(...flip(number - half, base)), view.point(...flip(number + half, end))];
      if (corners.includes(null)) throw new CannotDraw("a bar from nowhere");
      view.pen.box(...corners.flat()).fill(at(color, index));
    }),
  );
}

function cellEdges(centres, scale) {
  const numbers = centres.map(scale.number);
  const padded = [2 * numbers[0] - numbers[1], ...numbers, 2 * numbers.at(-1) - numbers.at(-2)];
  const edges = padded.slice(1).map((number, index) => scale.pixel((number + padded[index]) / 2));
  if (scale.isLog || edges.includes(null)) throw new CannotDraw("cells without plain edges");
  return edges.map(Math.round);
}

function heatmap(trace, view) {
  only(trace, `${EVERY_TRACE} z zmin zmax colorscale colorbar showscale xgap ygap text texttemplate textfont`);
  const { zmin, zmax, xgap = 0, ygap = 0 } = trace;
  if (zmin === undefined || zmax === undefined) throw new CannotDraw("a colour scale without ends");
  const hasText = lookUp({ "": false, "%{text}": true }, trace.texttemplate ?? "");
  const { context } = view.pen;
  const shade = view.pen.shades(trace.colorscale);
  const styles = [];
  const [xs, ys] = [cellEdges(trace.x, view.x), cellEdges(trace.y, view.y)];
  [0, -1].forEach((end) => view.point(trace.x.at(end), trace.y.at(end)));
  view.clipped(() =>
    trace.z.forEach((row, j) =>
      row.forEach((z, i) => {
        if (z === null) return;
        const step = Math.round(510 * Math.min(1, Math.max(0, zmax > zmin ? (z - zmin) / (zmax - zmin) : 0.5)));
        context.fillStyle = styles[step] ??= `rgba(${shade(step / 510)})`;
        const [left, top] = [Math.min(xs[i], xs[i + 1]), Math.min(ys[j], ys[j + 1])];
        const [width, height] = [Math.abs(xs[i + 1] - xs[i]) - xgap, Math.abs(ys[j + 1] - ys[j]) - ygap];
        context.fillRect(left, top, width, height);
        if (!hasText) return;
        context.globalAlpha = 1; // the trace's opacity is for its cells only
        view.pen.label(trace.text[j][i], trace.textfont, [left + width / 2, top + height / 2], 0.5, 0.5);
        context.globalAlpha = trace.opacity ?? 1;
      }),
    ),
  );
  if (trace.showscale !== false) view.colourBar = { low: zmin, high: zmax, title: trace.colorbar?.title?.text };
}

const TRACES = { heatmap, bar, scatter };

function placeOf(spec, view, x, y, convert = (scale, value) => value) {
  const { left, right, top, bottom } = view.area;
  return [
    ["x", x, left, right],
    ["y", y, bottom, top],
  ].map(([name, value, start, end]) => {
    const isShare = lookUp({ [name]: false, paper: true }, spec[`${name}ref`] ?? name);
    return isShare ? start + value * (end - start) : view[name].pixel(convert(view[name], value));
  });
}

function shape(spec, view) {
  only(spec, "type x0 x1 y0 y1 xref yref line fillcolor opacity name showlegend");
  const ends = [placeOf(spec, view, spec.x0, spec.y0), placeOf(spec, view, spec.x1, spec.y1)];
  const isLine = lookUp({ line: true, rect: false }, spec.type);
  if (ends.flat().includes(null)) return;
  view.clipped(() =>
    (isLine ? view.pen.path(ends) : view.pen.box(...ends.flat()).fill(spec.fillcolor ?? "transparent")).stroke(
      spec.line,
    ),
  );
}

function annotation(spec, view) {
  const arrow = "showarrow ax ay arrowcolor arrowwidth arrowhead standoff";
  only(spec, `text font align opacity name x y xref yref xanchor yanchor xshift yshift ${arrow}`);
  // On a logarithmic axis, Plotly places an annotation by its exponent.
  const place = placeOf(spec, view, spec.x, spec.y, (scale, value) => scale.fromRange(value));
  if (place.includes(null)) return;
  const { showarrow = true, ax = -10, ay = -30, xshift = 0, yshift = 0, standoff = 0 } = spec;
  const isOnPaper = [spec.xref, spec.yref].map((reference) => reference === "paper");
  const tip = view
    .inside(place)
    .map((pixel, axis) => (isOnPaper[axis] ? place[axis] : pixel) + [xshift, -yshift][axis]);
  const anchor = showarrow ? [tip[0] + ax, tip[1] + ay] : tip;
  const sides = [
    [ACROSS, spec.xanchor, spec.x],
    [DOWN, spec.yanchor, 1 - spec.y],
  ].map(([table, side = "auto", share], axis) => {
    if (side !== "auto") return lookUp(table, side);
    return isOnPaper[axis] && !showarrow ? Math.min(2, Math.max(0, Math.floor(3 * share))) / 2 : 0.5;
  });
  const { pen } = view;
  const text = pen.text(spec.text, spec.font);
  const [width, height] = [text.width + 4, text.height + 2]; // with Plotly's padding
  const [left, top] = [anchor[0] - sides[0] * width, anchor[1] - sides[1] * height];
  if (showarrow) {
    const short = standoff / (Math.hypot(ax, ay) || 1);
    const start = [Math.min(Math.max(tip[0], left), left + width), Math.min(Math.max(tip[1], top), top + height)];
    pen
      .path([start, [tip[0] + short * ax, tip[1] + short * ay]])
      .stroke({ color: spec.arrowcolor, width: spec.arrowwidth });
  }
  text.draw(left + 2, top + 1, lookUp(ACROSS, spec.align ?? "center"));
}

// A legend in rows from `corner`. Like Plotly's, it has even columns once it needs more than one row.
function legend(view, corner, room) {
  const { pen } = view;
  const listed = view.traces.filter((trace) => trace.showlegend ?? trace.type !== "heatmap");
  listed.push(...(view.layout.shapes ?? []).filter(({ showlegend }) => showlegend));
  const texts = listed.map((trace) => pen.text(trace.name, view.layout.legend?.font));
  const widths = texts.map((text) => text.width + 45);
  const column = widths.reduce((sum, width) => sum + width, 0) > room && Math.max(...widths);
  const places = [];
  let [x, row] = [0, 0];
  for (const width of widths) {
    if (x && x + width > room) [x, row] = [0, row + 1];
    places.push([x, row]);
    x += column || width;
  }
  const rowHeight = (texts[0]?.height ?? 0) + 3;
  listed.forEach((trace, index) => {
    const [left, middle] = [corner[0] + places[index][0], corner[1] - 5 - (row - places[index][1] + 0.5) * rowHeight];
    const mode = ["bar", "rect"].includes(trace.type) ? "" : (trace.mode ?? "lines");
    pen.context.globalAlpha = trace.opacity ?? 1;
    if (trace.type === "bar") pen.box(left + 14, middle - 6, left + 26, middle + 6).fill(at(trace.marker?.color, 0));
    if (trace.type === "rect")
      pen.marker([left + 20, middle], {
        symbol: "square",
        size: 12,
        color: trace.fillcolor ?? "transparent",
        line: trace.line,
      });
    if (mode.includes("lines"))
      pen
        .path([
          [left + 5, middle],
          [left + 35, middle],
        ])
        .stroke(trace.line);
    if (mode.includes("markers"))
      pen.marker([left + 20, middle], { ...trace.marker, size: Math.min(16, at(trace.marker?.size ?? 6, 0)) });
    pen.context.globalAlpha = 1;
    texts[index].draw(left + 40, middle - texts[index].height / 2, 0);
  });
}

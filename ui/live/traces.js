// A figure's traces, shapes and annotations on a canvas. Each painter names the settings that it knows, and any other
// raises CannotDraw. `view` holds the pen, the plot's area, and the two scales from data to pixels.

const EVERY_TRACE = "type x y name uid showlegend opacity customdata meta";

const pointsOf = ({ x, y }, view) => x.map((across, index) => view.point(across, y[index]));

function stepped(points, shape) {
  if (shape === "linear") return points;
  const corner = lookUp({ hv: (from, to) => [to[0], from[1]], vh: (from, to) => [from[0], to[1]] }, shape);
  return points.flatMap((to, index) => (to && points[index - 1] ? [corner(points[index - 1], to), to] : [to]));
}

function fillUnder(trace, line, view) {
  const known = line.filter(Boolean);
  if (!known.length) return;
  const base = [known.at(-1), known[0]].map(([x]) => [x, view.y.pixel(0) ?? view.area.bottom]);
  const earlier = view.lastLine?.filter(Boolean).reverse() ?? base;
  const outline = lookUp({ toself: line, tozeroy: [...known, ...base], tonexty: [...known, ...earlier] }, trace.fill);
  view.pen.context.globalAlpha = (trace.opacity ?? 1) * (trace.fillcolor ? 1 : 0.5);
  view.pen.path(outline, true).fill(trace.fillcolor ?? trace.line?.color);
  view.pen.context.globalAlpha = trace.opacity ?? 1;
}

function errorBars(trace, ends, view) {
  for (const [along, errors] of [trace.error_x, trace.error_y].entries()) {
    if (!errors) continue;
    const known = "type array arrayminus symmetric color thickness width";
    const { array, arrayminus = array, color, thickness = 2, width = 4 } = only(errors, known);
    if (!array) throw new CannotDraw("errors without an array");
    ends.forEach((end, index) => {
      const tips = [array[index], -arrayminus[index]].map((error) =>
        view.point(...end.with(along, end[along] + error)),
      );
      if (tips.includes(null)) return;
      const caps = tips.flatMap((tip) => [
        null,
        ...[-width, width].map((half) => tip.with(1 - along, tip[1 - along] + half)),
      ]);
      view.pen.path([...tips, ...caps]).stroke({ color: color ?? trace.marker?.color, width: thickness });
    });
  }
}

function scatter(trace, view) {
  only(trace, `${EVERY_TRACE} mode line marker fill fillcolor text textposition textfont cliponaxis error_x error_y`);
  const { pen } = view;
  const points = pointsOf(trace, view);
  const line = stepped(points, trace.line?.shape ?? "linear");
  const mode = trace.mode ?? "lines";
  view.clipped(() => {
    if (trace.fill && trace.fill !== "none") fillUnder(trace, line, view);
    if (mode.includes("lines")) pen.path(line, trace.fill === "toself").stroke(trace.line);
    if (trace.error_x || trace.error_y)
      errorBars(
        trace,
        trace.x.map((x, index) => [x, trace.y[index]]),
        view,
      );
  });
  view.lastLine = line;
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
    const font = Object.fromEntries(
      Object.entries(trace.textfont ?? {}).map(([key, value]) => [key, at(value, index)]),
    );
    const anchor = place.map((pixel, along) => pixel + (2 * sides[along] - 1) * gap);
    pen.label(at(trace.text, index) ?? "", font, anchor, 1 - sides[0], 1 - sides[1]);
  });
}

function bar(trace, view) {
  only(trace, `${EVERY_TRACE} marker orientation width base error_x error_y`);
  const { barmode = "group", bargap = 0.2 } = view.layout;
  const isFlat = trace.orientation === "h";
  const [places, sizes, placeScale] = isFlat ? [trace.y, trace.x, view.y] : [trace.x, trace.y, view.x];
  const flip = (place, size) => (isFlat ? [size, place] : [place, size]);
  const numbers = places.map(placeScale.number);
  const steps = numbers.slice(1).map((number, index) => Math.abs(number - numbers[index]));
  const spacing = placeScale.categories || !steps.length ? 1 : Math.min(...steps);
  const group = barmode === "group" ? view.traces.filter(({ type }) => type === "bar") : [trace];
  const slot = (spacing * (1 - bargap)) / group.length;
  const { color, line = { width: 0 } } = only(trace.marker, "color line");
  const ends = [];
  view.clipped(() => {
    numbers.forEach((number, index) => {
      const pile = `${number} ${barmode === "relative" && sizes[index] < 0}`;
      const isStacked = ["stack", "relative"].includes(barmode) && trace.base === undefined;
      const base = isStacked ? (view.piles[pile] ?? 0) : (at(trace.base, index) ?? 0);
      const middle = number + slot * (group.indexOf(trace) - (group.length - 1) / 2);
      const half = (at(trace.width, index) ?? slot) / 2;
      if (isStacked) view.piles[pile] = base + sizes[index];
      ends.push(flip(middle, base + sizes[index]));
      const corners = [
        view.point(...flip(middle - half, base)),
        view.point(...flip(middle + half, base + sizes[index])),
      ];
      if (corners.includes(null)) throw new CannotDraw("a bar from nowhere");
      view.pen
        .box(...corners.flat())
        .fill(at(color, index))
        .stroke(line);
    });
    errorBars(trace, ends, view);
  });
}

function cellEdges(centres, scale) {
  const numbers = centres.map(scale.number);
  const padded = [2 * numbers[0] - numbers[1], ...numbers, 2 * numbers.at(-1) - numbers.at(-2)];
  const edges = padded.slice(1).map((number, index) => scale.pixel((number + padded[index]) / 2, true));
  if (scale.isLog || edges.includes(null)) throw new CannotDraw("cells without plain edges");
  return edges.map(Math.round);
}

function heatmap(trace, view) {
  only(
    trace,
    `${EVERY_TRACE} z zmin zmax zmid colorscale reversescale colorbar showscale xgap ygap text texttemplate textfont`,
  );
  const { xgap = 0, ygap = 0 } = trace;
  const hasText = lookUp({ "": false, "%{text}": true }, trace.texttemplate ?? "");
  const levels = trace.zmin === undefined || trace.zmax === undefined ? trace.z.flat().filter((z) => z !== null) : [];
  let { zmin = Math.min(...levels), zmax = Math.max(...levels) } = trace;
  if (trace.zmid !== undefined && levels.length) {
    const reach = Math.max(zmax - trace.zmid, trace.zmid - zmin);
    [zmin, zmax] = [trace.zmid - reach, trace.zmid + reach];
  }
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
        context.fillStyle = styles[step] ??= `rgba(${shade(trace.reversescale ? 1 - step / 510 : step / 510)})`;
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
    const isShare = lookUp({ [name]: false, paper: true, [`${name} domain`]: true }, spec[`${name}ref`] ?? name);
    return isShare ? start + value * (end - start) : view[name].pixel(convert(view[name], value));
  });
}

function shape(spec, view) {
  only(spec, "type x0 x1 y0 y1 xref yref line fillcolor opacity layer label name showlegend");
  const ends = [placeOf(spec, view, spec.x0, spec.y0), placeOf(spec, view, spec.x1, spec.y1)];
  const isLine = lookUp({ line: true, rect: false }, spec.type);
  if (ends.flat().includes(null)) return;
  view.clipped(() =>
    (isLine ? view.pen.path(ends) : view.pen.box(...ends.flat()).fill(spec.fillcolor ?? "transparent")).stroke(
      spec.line,
    ),
  );
  if (!spec.label) return;
  const {
    text,
    font,
    textposition = "middle",
    textangle,
    xanchor,
    yanchor = "bottom",
    padding = 3,
  } = only(spec.label, "text font textposition textangle xanchor yanchor padding");
  if (!isLine || (textangle !== 0 && ends[0][1] !== ends[1][1]))
    throw new CannotDraw("a label at an angle, or in a box");
  const along = lookUp({ start: 0, middle: 0.5, end: 1 }, textposition);
  const sides = [xanchor ? lookUp(ACROSS, xanchor) : along, lookUp(DOWN, yanchor)];
  const anchor = view.inside(ends[0].map((pixel, axis) => pixel + along * (ends[1][axis] - pixel)));
  view.pen.label(
    text,
    font,
    anchor.map((pixel, axis) => pixel + (1 - 2 * sides[axis]) * padding),
    ...sides,
  );
}

function annotation(spec, view) {
  const box = "text font align bgcolor borderpad opacity name";
  only(
    spec,
    `${box} x y xref yref xanchor yanchor xshift yshift showarrow ax ay arrowcolor arrowwidth arrowhead standoff`,
  );
  // On a logarithmic axis, Plotly places an annotation by its exponent.
  const place = placeOf(spec, view, spec.x, spec.y, (scale, value) => scale.fromRange(value));
  if (place.includes(null)) return;
  const { showarrow = true, ax = -10, ay = -30, xshift = 0, yshift = 0, borderpad = 1, standoff = 0 } = spec;
  const isOnPaper = [spec.xref, spec.yref].map((reference) => /paper|domain/.test(reference));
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
  const [width, height] = [text.width + 2 * borderpad + 2, text.height + 2 * borderpad];
  const [left, top] = [anchor[0] - sides[0] * width, anchor[1] - sides[1] * height];
  if (showarrow) {
    const short = standoff / (Math.hypot(ax, ay) || 1);
    const start = [Math.min(Math.max(tip[0], left), left + width), Math.min(Math.max(tip[1], top), top + height)];
    pen
      .path([start, [tip[0] + short * ax, tip[1] + short * ay]])
      .stroke({ color: spec.arrowcolor, width: spec.arrowwidth });
  }
  if (spec.bgcolor) pen.box(left, top, left + width, top + height).fill(spec.bgcolor);
  text.draw(left + borderpad + 1, top + borderpad, lookUp(ACROSS, spec.align ?? "center"));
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
    if (trace.fill) pen.box(left + 5, middle, left + 35, middle + 6).fill(trace.fillcolor ?? trace.line?.color);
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

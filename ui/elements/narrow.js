// A figure rearranged for a phone, where nothing fits beside the plot. The names of lines and points go into the
// legend, where they cannot collide, and the name of a horizontal bar stands above it. Sizes are in pixels.

const NARROW_FONT = 12;
const [LETTER, TEXT_LINE, BAR] = [5.9, 16, 16];
const [LEAST_NARROW_PLOT, MOST_TICKS] = [200, 5];
const SPARE_SYMBOLS = ["square", "triangle-up", "cross"];

const lengthOf = (markup) => markup.replace(/<[^>]*>/g, "").replace(/&#?\w+;/g, "x").length;

function wrapped(markup, room) {
  const lines = [];
  for (const word of markup.replaceAll("<br>", " ").split(" ").filter(Boolean)) {
    if (lines.length && LETTER * lengthOf(`${lines.at(-1)} ${word}`) <= room) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

// Annotations that name a line or point at a mark, and texts beside single marks.
function moveNamesToLegend({ data, layout }) {
  const marks = data.filter((trace) => trace.mode?.includes("markers") && trace.x.length === 1);
  const named = [];
  const list = (trace, name) => named.push(Object.assign(trace, { name, showlegend: true }));
  layout.annotations = (layout.annotations ?? []).filter((note) => {
    const isOfLine = note.xref === "paper" && note.name;
    const trace = isOfLine
      ? data.find(({ name, mode, fill }) => name === note.name && mode?.includes("lines") && fill !== "toself")
      : note.text && marks.find((mark) => mark.x[0] === note.x && mark.y[0] === note.y && !named.includes(mark));
    if (trace) list(trace, note.text.replace("<br>", " · ").replace(/<\/?b>/g, ""));
    return !trace;
  });
  const [styles, spare] = [new Set(), [...SPARE_SYMBOLS]];
  for (const mark of marks.filter(({ mode }) => mode === "markers+text")) {
    const style = `${mark.marker.symbol} ${mark.marker.color}`;
    if (styles.has(style)) mark.marker.symbol = spare.shift() ?? mark.marker.symbol;
    styles.add(style);
    list(Object.assign(mark, { mode: "markers" }), mark.text[0]);
  }
  if (named.length) layout.showlegend = true;
}

// Each with the text that stood at its end. Gives the height that the plot then needs.
function moveNamesAboveBars(figure, room) {
  const { data, layout } = figure;
  const bars = data.filter(({ type, orientation }) => type === "bar" && orientation === "h");
  const places = layout.yaxis.tickvals ?? [...new Set(bars.flatMap(({ y }) => y))];
  const names = layout.yaxis.ticktext ?? places;
  if (!bars.length || !names.every((name) => typeof name === "string") || names.every((name) => name.length < 5))
    return 0;
  const ends = data.find(({ mode }) => mode === "text");
  const labels = places.map((place, row) => {
    const end = ends?.text[ends.y.indexOf(place)]?.trim();
    return wrapped(end ? `${names[row]} · ${end}` : names[row], room);
  });
  const thickness = places.length > 4 ? BAR : 2 * BAR;
  const rowHeight = thickness + 8 + TEXT_LINE * Math.max(...labels.map((lines) => lines.length));
  const share = thickness / rowHeight;
  for (const bar of bars) if (bar.width) bar.width *= share / 0.8;
  const above = { xref: "paper", x: 0, xanchor: "left", yanchor: "bottom", yshift: thickness / 2, align: "left" };
  layout.annotations.push(
    ...labels.map((lines, row) => ({ ...above, y: places[row], text: lines.join("<br>"), showarrow: false })),
  );
  const isDownward = layout.yaxis.autorange === "reversed";
  const [last, edge] = [places.length - 1, share / 2 + 0.05];
  const range = isDownward ? [last + edge, edge - 1.05] : [-edge, last + 1.05 - edge];
  Object.assign(layout.yaxis, { showticklabels: false, title: { text: "" }, range, autorange: false });
  layout.bargap = 1 - share;
  figure.data = data.filter((trace) => trace !== ends);
  return Math.round(1.05 * rowHeight + rowHeight * last);
}

function thinTicks(axis) {
  Object.assign(axis, { nticks: MOST_TICKS, ticklabelstandoff: 4 });
  const every = Math.ceil((axis.tickvals?.length ?? 0) / (MOST_TICKS + 1));
  for (const key of ["tickvals", "ticktext"]) if (axis[key]) axis[key] = axis[key].filter((_, at) => at % every === 0);
}

// Changes the figure, and gives the height that its plot needs.
function narrowed(figure, width) {
  const { layout } = figure;
  layout.font.size = NARROW_FONT;
  layout.margin = { l: 4, r: 12, t: 10, b: 10 };
  layout.dragmode = false; // a finger scrolls the page
  moveNamesToLegend(figure);
  let height = moveNamesAboveBars(figure, width - 20);
  const map = figure.data.find(({ type }) => type === "heatmap");
  if (map?.texttemplate) {
    // Its cells give their figures, and its rows their own names.
    Object.assign(map, { showscale: false, textfont: { ...map.textfont, size: 10 } });
    map.text = map.text.map((row) => row.map((figure) => figure.replaceAll(",", "")));
    const ticktext = map.y.map((name) => name.replace(", ", "<br>"));
    Object.assign(layout.yaxis, { title: { text: "" }, tickfont: { size: 10 }, tickvals: map.y, ticktext });
    layout.margin.r = 2;
    height = Math.max(LEAST_NARROW_PLOT, 28 * map.y.length);
  }
  height ||= LEAST_NARROW_PLOT;
  const beside = layout.yaxis.showticklabels === false ? 30 : 80;
  for (const [{ title }, room] of [
    [layout.xaxis, width - beside],
    [layout.yaxis, height],
  ])
    if (title?.text) Object.assign(title, { text: wrapped(title.text, room).join("<br>"), font: { size: NARROW_FONT } });
  for (const trace of figure.data) if (trace.name) trace.name = wrapped(trace.name, width - 60).join("<br>");
  if (layout.xaxis.type !== "category") thinTicks(layout.xaxis);
  Object.assign(layout.legend, { xref: "container", yref: "container", y: 1, yanchor: "top" });
  return height;
}

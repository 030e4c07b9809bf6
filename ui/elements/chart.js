// Draws with Plotly.react into a node that outlives each update, so nothing flashes and zoom is kept.

const [LEAST_HEIGHT, MOST_HEIGHT, CAPTION] = [230, 520, 44]; // of a main chart, in pixels
const LEAST_PLOT = 130; // between the axes, under a legend of many rows
const NARROW = { main: 560, other: 400 }; // of a chart's frame. Others may stand two abreast on a wide screen

const isNarrow = (plot) => plot.parentElement.offsetWidth < NARROW[plot.fitsScreen ? "main" : "other"];

// Suits a figure, or a frame of a drag, to the chart's width.
function arrange(plot, figure) {
  if (plot.isNarrow) figure.plotHeight ??= narrowed(figure, plot.parentElement.offsetWidth);
  return figure;
}

// A main chart ends where the first screen does, unless a drag or an unfolded note has moved it for the moment.
function fitHeight(plot) {
  const main = plot.closest(".stMain");
  if (!main || plot.isNarrow || plot.overlay || main.querySelector("[data-follows=answer], .cautions[open], .examples[open]")) return;
  const room = innerHeight - (plot.getBoundingClientRect().top + main.scrollTop) - CAPTION;
  plot.style.height = `${Math.round(Math.min(Math.max(room, LEAST_HEIGHT, plot.leastHeight ?? 0), MOST_HEIGHT))}px`;
}

// The legend and the axes take their room from the plot, so the chart grows by what they took.
async function makeRoom(Plotly, plot, wanted) {
  for (let tries = 0; tries < 3 && plot.clientWidth && !plot.overlay; tries++) {
    const { height, _size } = plot._fullLayout;
    const needed = Math.round(height - _size.h + (wanted ?? LEAST_PLOT));
    plot.leastHeight = needed;
    if (wanted ? Math.abs(needed - height) < 3 : needed <= height) return;
    plot.style.height = `${needed}px`;
    await Plotly.relayout(plot, { height: needed });
  }
}

function loadPlotly(address) {
  window.phmlensPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: address });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.phmlensPlotly;
      reject(new Error("The chart could not be loaded. Check that the server is running, and reload."));
    };
    document.head.append(script);
  });
  return window.phmlensPlotly;
}

// Plotly's own memory of the zoom gives way when a figure sets a new range, so the user's is laid over each one.
async function draw(Plotly, plot, figure = JSON.parse(plot.wanted)) {
  arrange(plot, figure);
  if (plot.revision !== figure.layout.uirevision) plot.zoom = {};
  plot.revision = figure.layout.uirevision;
  for (const name of Object.keys(figure.layout).filter((key) => /^[xy]axis/.test(key))) {
    const zoom = plot.zoom[name] ? { range: [...plot.zoom[name]], autorange: false } : {};
    Object.assign(figure.layout[name], { uirevision: false }, zoom);
  }
  if (plot.clientWidth) Object.assign(figure.layout, { width: plot.clientWidth, height: plot.clientHeight });
  figure.layout.modebar.orientation = "v";
  await Plotly.react(plot, figure);
  if (plot.data) await makeRoom(Plotly, plot, figure.plotHeight);
}

// Says whether the chart has become narrow or wide.
function noteWidth(plot) {
  const was = plot.isNarrow;
  if (plot.parentElement.offsetWidth) plot.isNarrow = isNarrow(plot);
  plot.parentElement.classList.toggle("narrow", Boolean(plot.isNarrow));
  plot.style.minWidth = `${plot.leastWidth * (plot.isNarrow ? 0.54 : 1)}px`;
  if (was && !plot.isNarrow) plot.style.height = `${plot.ownHeight}px`;
  return was !== plot.isNarrow;
}

// A frame of a drag that the canvas cannot show. If `isHeld`, axes of the same kind stay as they are.
function showFrame(Plotly, plot, figure, isHeld) {
  for (const name of ["xaxis", "yaxis"]) {
    const { type, range } = plot._fullLayout[name];
    const isAlike = (type === "log") === (figure.layout[name].type === "log") && type !== "category";
    if (isHeld && isAlike) Object.assign(figure.layout[name], { range: [...range], autorange: false });
  }
  plot.shown = null;
  draw(Plotly, plot, figure);
}

async function showWanted(Plotly, plot) {
  if (plot.shown === plot.wanted || plot.overlay || !plot.isConnected) return;
  const isNew = !plot.data;
  if (isNew) plot.textContent = "";
  plot.shown = plot.wanted;
  noteWidth(plot);
  if (plot.fitsScreen) fitHeight(plot);
  const drawn = draw(Plotly, plot);
  if (isNew) watch(Plotly, plot);
  await drawn;
  plot.dataset.drawn = Number(plot.dataset.drawn ?? 0) + 1;
}

function watch(Plotly, plot) {
  plot.on("plotly_relayout", (changes) => {
    const keys = Object.keys(changes);
    if (keys.some((key) => /axis\d*\.(autorange|range)$/.test(key))) {
      plot.zoom = {}; // a double click, or Reset axes
      draw(Plotly, plot);
    }
    for (const [name] of keys.filter((key) => /\.range\[\d\]$/.test(key)).map((key) => key.split("."))) {
      plot.zoom[name] = [...plot.layout[name].range];
    }
  });
  plot.on("plotly_click", ({ points }) => {
    const cell = points.find((point) => point.data.type === "heatmap");
    if (cell) plot.reportClick?.({ x: cell.x, y: cell.y });
  });
  const resize = () => {
    if (!plot.isConnected) {
      observer.disconnect();
      removeEventListener("resize", onResize);
      if (plot.data) Plotly.purge(plot);
    } else if (plot.clientWidth) {
      const hasTurned = noteWidth(plot);
      if (plot.fitsScreen) fitHeight(plot);
      const { width, height } = plot._fullLayout;
      const size = { width: plot.clientWidth, height: plot.clientHeight };
      if (hasTurned || (plot.isNarrow && size.width !== width)) draw(Plotly, plot);
      else if (size.width !== width || size.height !== height) Plotly.relayout(plot, size);
    }
  };
  const onResize = () => requestAnimationFrame(resize); // an observer may not resize what it observes
  const observer = new ResizeObserver(onResize);
  observer.observe(plot);
  if (!plot.fitsScreen) return;
  observer.observe(plot.closest(".stMainBlockContainer")); // it grows with the answer above the chart
  addEventListener("resize", onResize);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".phmlens-chart");
  if (!plot) return void loadPlotly(data.plotly).catch(() => {}); // ahead of need: the first chart tries again
  plot.reportClick = data.clickable ? (cell) => setTriggerValue("clicked", cell) : null;
  plot.movesTaken = data.movesTaken;
  plot.fitsScreen = data.fitsScreen;
  plot.classList.toggle("main", data.movesTaken !== null);
  if (plot.wanted === data.figure) return;
  plot.wanted = data.figure;
  if (!(data.fitsScreen || plot.isNarrow) || !plot.data) plot.style.height = `${data.height}px`;
  Object.assign(plot, { ownHeight: data.height, leastWidth: data.leastWidth });
  plot.arrange = (figure) => arrange(plot, figure);
  plot.setAttribute("aria-label", data.title);
  plot.classList.toggle("clickable", data.clickable);
  loadPlotly(data.plotly)
    .then((Plotly) => {
      plot.showFrame = (figure, isHeld) => showFrame(Plotly, plot, figure, isHeld);
      plot.showWanted = () => showWanted(Plotly, plot);
      return plot.showWanted();
    })
    .catch((error) => {
      plot.wanted = plot.shown = null;
      if (!plot.data) plot.textContent = error.message;
    });
}

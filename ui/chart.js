// Draws with Plotly.react into a node that outlives each update, so nothing flashes and zoom is kept.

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

function watch(Plotly, plot) {
  plot.on("plotly_click", ({ points }) => {
    const cell = points.find((point) => point.data.type === "heatmap");
    if (cell) plot.reportClick?.({ x: cell.x, y: cell.y });
  });
  const observer = new ResizeObserver(() => {
    if (!plot.isConnected) {
      observer.disconnect();
      Plotly.purge(plot);
    } else if (plot.clientWidth && plot.clientWidth !== plot._fullLayout.width) {
      Plotly.Plots.resize(plot);
    }
  });
  observer.observe(plot);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".phmlens-chart");
  plot.reportClick = data.clickable ? (cell) => setTriggerValue("clicked", cell) : null;
  if (plot.wanted === data.figure) return;
  plot.wanted = data.figure;
  plot.style.height = `${data.height}px`;
  plot.setAttribute("aria-label", data.title);
  plot.classList.toggle("clickable", data.clickable);
  loadPlotly(data.plotly)
    .then(async (Plotly) => {
      if (plot.wanted !== data.figure || !plot.isConnected) return;
      const isNew = !plot.data;
      if (isNew) plot.textContent = "";
      const drawn = Plotly.react(plot, JSON.parse(data.figure));
      if (isNew) watch(Plotly, plot);
      await drawn;
      plot.dataset.drawn = Number(plot.dataset.drawn ?? 0) + 1;
    })
    .catch((error) => {
      plot.wanted = null;
      if (!plot.data) plot.textContent = error.message;
    });
}

// Lines, markers, text and colours on a canvas, as Plotly draws them.

// For what the canvas cannot show as Plotly would.
class CannotDraw extends Error {}

function only(spec, known) {
  const unknown = Object.keys(spec ?? {}).find(
    (key) => !known.split(" ").includes(key) && !/^(hover|legend)/.test(key),
  );
  if (unknown) throw new CannotDraw(unknown);
  return spec ?? {};
}

function lookUp(table, name) {
  if (!Object.hasOwn(table, name)) throw new CannotDraw(name);
  return table[name];
}

const DASHES = {
  solid: [],
  dot: [1, 1],
  dash: [3, 3],
  longdash: [5, 5],
  dashdot: [3, 1, 1, 1],
  longdashdot: [5, 2, 1, 2],
};
const turned = (corners, degrees) => {
  const [cos, sin] = [Math.cos, Math.sin].map((ratio) => ratio((degrees * Math.PI) / 180));
  return corners.map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]);
};
const around = (corners, times) =>
  Array.from({ length: times }, (_, turn) => turned(corners, (360 * turn) / times)).flat();
const TRIANGLE = [
  [-1.155, 0.5],
  [1.155, 0.5],
  [0, -1],
];
const CROSS = around(
  [
    [-0.4, -0.4],
    [-0.4, -1.2],
    [0.4, -1.2],
  ],
  4,
);
// Corners, for a radius of 1.
const SYMBOLS = {
  circle: around([[1, 0]], 32),
  square: around([[1, 1]], 4),
  diamond: around([[1.3, 0]], 4),
  star: around(
    [
      [0, -1.4],
      [0.315, -0.433],
    ],
    5,
  ),
  cross: CROSS,
  "triangle-up": TRIANGLE,
};
const ACROSS = { left: 0, center: 0.5, right: 1 };
const DOWN = { top: 0, middle: 0.5, bottom: 1 };
const LINE_HEIGHT = 1.3;

class Pen {
  // The `font` is the figure's. Its colour stands for the page's text colour, `ink`.
  constructor(context, font, ink) {
    Object.assign(this, { context, font, ink });
  }

  colour(colour) {
    if (colour !== undefined && typeof colour !== "string") throw new CannotDraw("a colour for each point");
    return !colour || colour === this.font.color ? this.ink : colour;
  }

  // Through `points`, of which a null is a gap.
  path(points, isClosed = false) {
    const { context } = this;
    let isDown = false;
    context.beginPath();
    for (const point of [...points, null]) {
      if (point) context[isDown ? "lineTo" : "moveTo"](point[0], point[1]);
      else if (isDown && isClosed) context.closePath();
      isDown = Boolean(point);
    }
    return this;
  }

  box(x0, y0, x1, y1) {
    return this.path(
      [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ],
      true,
    );
  }

  stroke(line) {
    const { color, width = 2, dash = "solid", shape = "linear" } = only(line, "color width dash shape");
    if (shape !== "linear") throw new CannotDraw(shape);
    if (!width) return this;
    Object.assign(this.context, { strokeStyle: this.colour(color), lineWidth: width, miterLimit: 2 });
    this.context.setLineDash(lookUp(DASHES, dash).map((length) => length * Math.max(width, 3)));
    this.context.stroke();
    return this;
  }

  fill(colour) {
    this.context.fillStyle = this.colour(colour);
    this.context.fill("evenodd");
    return this;
  }

  marker([x, y], marker, index = 0) {
    const own = Object.entries(only(marker, "color symbol size line")).map(([key, value]) => [key, at(value, index)]);
    const { color, symbol = "circle", size = 6, line = { width: 0 } } = Object.fromEntries(own);
    const corners = lookUp(SYMBOLS, symbol.replace(/-open$/, ""));
    this.path(
      corners.map(([across, down]) => [x + (across * size) / 2, y + (down * size) / 2]),
      true,
    );
    if (symbol.endsWith("-open")) this.stroke({ color, width: line.width || 1 });
    else this.fill(color).stroke(line);
  }

  // Plotly's text, with <b>, <i> and <br>, laid out. `draw` takes the place of its top left corner.
  text(markup, font) {
    const { context } = this;
    const { size, family, color } = { ...this.font, ...only(font, "size family color") };
    const lines = [{ runs: [], width: 0 }];
    const open = {};
    for (const part of String(markup)
      .split(/(<[^>]*>)/)
      .filter(Boolean)) {
      const [, closes, tag] = part.match(/^<(\/?)(.*)>$/) ?? [];
      if (tag === "br") lines.push({ runs: [], width: 0 });
      else if (tag) open[lookUp({ b: "bold", i: "italic" }, tag)] = !closes;
      else {
        context.font = `${open.italic ? "italic" : ""} ${open.bold ? "bold" : ""} ${size}px ${family}`;
        const words = unescaped(part);
        lines.at(-1).runs.push({ words, font: context.font, start: lines.at(-1).width });
        lines.at(-1).width += context.measureText(words).width;
      }
    }
    const width = Math.max(...lines.map((line) => line.width));
    const draw = (left, top, align = 0.5) => {
      context.fillStyle = this.colour(color);
      lines.forEach((line, row) => {
        for (const run of line.runs) {
          context.font = run.font;
          context.fillText(
            run.words,
            left + align * (width - line.width) + run.start,
            top + size * (1 + LINE_HEIGHT * row),
          );
        }
      });
    };
    return { width, height: size * LINE_HEIGHT * lines.length, draw };
  }

  // Text whose point at the shares `across` and `down` lies at `x` and `y`.
  label(markup, font, [x, y], across, down) {
    const text = this.text(markup, font);
    text.draw(x - across * text.width, y - down * text.height, across);
  }

  // The text, on two lines if it is wider than `room`.
  wrapped(markup, font, room) {
    const space = markup.indexOf(" ", markup.length / 2 - 3);
    const isTooWide = space > 0 && !markup.includes("<br>") && this.text(markup, font).width > room;
    return isTooWide ? `${markup.slice(0, space)}<br>${markup.slice(space + 1)}` : markup;
  }

  // A function from a share of a Plotly colour scale to its colour.
  shades(stops) {
    if (!Array.isArray(stops)) throw new CannotDraw("a named colour scale");
    const channels = stops.map(([, colour]) => {
      this.context.fillStyle = colour; // which gives it back as #rrggbb or rgba()
      const style = this.context.fillStyle;
      return style[0] === "#"
        ? [...style.match(/\w\w/g).map((hex) => parseInt(hex, 16)), 1]
        : style.match(/[\d.]+/g).map(Number);
    });
    return (share) => {
      const above = Math.max(
        1,
        stops.findIndex(([stop]) => stop >= share),
      );
      const mix = (share - stops[above - 1][0]) / (stops[above][0] - stops[above - 1][0]) || 0;
      return channels[above].map((high, channel) => mix * high + (1 - mix) * channels[above - 1][channel]);
    };
  }
}

// A setting that is given once, or for each point.
const at = (value, index) => (Array.isArray(value) ? value[index] : value);

function unescaped(text) {
  const named = { amp: "&", lt: "<", gt: ">", nbsp: "\u00a0" };
  return text.replace(/&(#?)(\w+);/g, (_, isCode, name) => (isCode ? String.fromCodePoint(name) : lookUp(named, name)));
}

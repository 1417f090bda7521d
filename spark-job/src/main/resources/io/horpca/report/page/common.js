// What the page's scripts share. Page joins them into one strict function.
// Labels are the user's. They reach the page through textContent and SVG text alone.

const SOFT = "#566170";

function add(parent, tag, className, text) {
  const child = parent.appendChild(document.createElement(tag));
  child.className = className;
  child.textContent = text || "";
  return child;
}

const percent = (share) => `${100 * share}%`;

function number(value) {
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  const rounded = Number(Number(value).toPrecision(plain ? 7 : 3));
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

// A chart in a folded part of the page has no width until that is opened.
function plotIn(figure) {
  const plot = echarts.init(add(figure, "div", "plot"), null, { renderer: "svg" });
  new ResizeObserver(() => plot.resize()).observe(figure);
  return plot;
}

function addLegend(figure, entries) {
  const legend = add(figure, "div", "legend");
  for (const [name, shape, colour] of entries) {
    const entry = add(legend, "span", "");
    add(entry, "i", shape).style.background = colour;
    entry.append(name);
  }
}

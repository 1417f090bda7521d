// Charts along time.

const FAULT = "#d55e00";
const REPAIR = "#0072b2";
const MAX_SPANS = 3;
const BAND = "#b5dcf3";

// Flagged readings may stretch the axis by a few spans of the other values. Those that are further
// off are drawn just past everything else.
function reach(traces) {
  const ends = (values) => [Math.min(...values), Math.max(...values)];
  const finite = (some) => some.flatMap((trace) => trace.values).filter(Number.isFinite);
  const others = finite(traces.filter((trace) => trace.role !== "FLAGGED"));
  if (!others.length) {
    return [-Infinity, Infinity];
  }
  const [low, high] = ends(others);
  const span = high - low || Math.abs(high) || 1;
  const [bottom, top] =
      ends(finite(traces).filter((y) => y >= low - MAX_SPANS * span && y <= high + MAX_SPANS * span));
  const margin = 0.15 * (top - bottom || span);
  return [bottom - margin, top + margin];
}

// A line, with a dot wherever a value has no neighbour to join.
function timeLine(values, color, width, dot, [low, high] = [-Infinity, Infinity]) {
  const data = values.map((y, i) => {
    if (!Number.isFinite(y)) {
      return "-";
    }
    const value = Math.max(low, Math.min(high, y));
    const alone = !Number.isFinite(values[i - 1]) && !Number.isFinite(values[i + 1]);
    if (value === y) {
      return { value, symbol: alone ? "circle" : "none", symbolSize: dot };
    }
    const label = { show: !(values[i - 1] < low || values[i - 1] > high),
                    position: "right", color, formatter: () => number(y) };
    return { value, label, symbol: "triangle", symbolSize: 9, symbolRotate: y > value ? 0 : 180 };
  });
  return { type: "line", color, data, showAllSymbol: true, lineStyle: { width }, silent: true, z: 3 };
}

// The repair's line runs on to the readings beside it, so that together they form one curve.
function joined(repair, traces) {
  const readings = traces.find((trace) => trace.role === "READINGS").values;
  const beside = (i) => Number.isFinite(repair[i - 1]) || Number.isFinite(repair[i + 1]);
  return repair.map((y, i) => (!Number.isFinite(y) && beside(i) ? readings[i] : y));
}

function timeTooltip(chart, point) {
  const tip = document.createElement("div");
  add(tip, "b", "", chart.times.labels[point]);
  const text = (trace) => Number(trace.values[point].toPrecision(trace.role === "AMOUNT" ? 3 : 6));
  const known = chart.traces.filter((trace) => Number.isFinite(trace.values[point]));
  const upper = known.find((trace) => trace.role === "UPPER");
  for (const trace of known.filter((each) => each !== upper)) {
    const end = trace.role === "LOWER" && upper ? ` to ${text(upper)}` : "";
    add(tip, "div", "", `${trace.name}: ${text(trace)}${end} ${chart.unit}`);
  }
  return tip;
}

function timeSeries(chart, trace) {
  switch (trace.role) {
    case "READINGS":
      return timeLine(trace.values, "#39424e", 1.3, 5);
    case "FLAGGED":
      return { ...timeLine(trace.values, FAULT, 2, 6, reach(chart.traces)), z: 5 };
    case "REPAIR":
      return { ...timeLine(joined(trace.values, chart.traces), REPAIR, 1.6, 4), z: 4 };
    case "AMOUNT":
      return { type: "bar", color: "#5ba3d0", silent: true, barMinWidth: 1, barMaxWidth: 36,
               barCategoryGap: trace.values.length > 100 ? "0%" : "25%",
               data: trace.values.map((y) => (Number.isFinite(y) ? y : "-")) };
    default: // The band's edges are invisible lines, so that the axis makes room for them.
      return { ...timeLine(trace.values, "transparent", 0, 0), z: 1 };
  }
}

// Polygons between the interval's edges. A lone fill gets a sliver, so that its interval shows.
function intervalShapes(plot, lower, upper) {
  const runs = [];
  lower.forEach((y, i) => {
    if (Number.isFinite(y) && Number.isFinite(upper[i])) {
      if (runs.at(-1)?.at(-1) !== i - 1) {
        runs.push([]);
      }
      runs.at(-1).push(i);
    }
  });
  const edge = (run, values) => {
    const pixels = run.map((i) => plot.convertToPixel("grid", [i, values[i]]));
    const [first, last] = [pixels[0], pixels.at(-1)];
    return [[first[0] - 2, first[1]], ...pixels, [last[0] + 2, last[1]]];
  };
  return runs.map((run, index) => ({
    id: `interval-${index}`, type: "polygon", silent: true, z: 2, style: { fill: BAND },
    shape: { points: [...edge(run, lower), ...edge(run, upper).reverse()] },
  }));
}

// A mark with a label is a numbered line, and one without is a shaded span.
function marks(all) {
  return {
    type: "line",
    markArea: { silent: true, itemStyle: { color: "rgba(86, 97, 112, 0.08)" },
                data: all.filter((mark) => !mark.label)
                    .map((mark) => [{ xAxis: mark.first }, { xAxis: mark.last }]) },
    markLine: { silent: true, symbol: "none", lineStyle: { color: FAULT, type: "solid" },
                label: { color: FAULT, fontWeight: "bold", distance: 2 },
                data: all.filter((mark) => mark.label)
                    .map((mark) => ({ xAxis: mark.first, label: { formatter: () => mark.label } })) },
  };
}

// TimeChart.java
function drawSeries(figure, chart) {
  const traces = chart.traces.filter((trace) => trace.values.some(Number.isFinite));
  const byRole = Object.fromEntries(traces.map((trace) => [trace.role, trace]));
  const ticks = new Map(chart.times.ticks.map((tick) => [tick.at, tick.label]));
  const interval = (point) => ticks.has(point);
  const plot = plotIn(figure);
  plot.setOption({
    animation: false,
    grid: { left: 4, right: 28, top: 18, bottom: 6, containLabel: true },
    tooltip: { trigger: "axis", confine: true,
               formatter: (hovered) => timeTooltip(chart, hovered[0].dataIndex) },
    xAxis: { type: "category", data: chart.times.labels.map((_, point) => point),
             boundaryGap: Boolean(byRole.AMOUNT), axisTick: { interval, alignWithLabel: true },
             axisLine: { onZero: false, lineStyle: { color: "#b9c1cc" } },
             axisLabel: { interval, color: SOFT, hideOverlap: true, fontSize: 11,
                          formatter: (point) => ticks.get(Number(point)) ?? "0" } },
    yAxis: { scale: !byRole.AMOUNT, splitNumber: 4, splitLine: { lineStyle: { color: "#edf0f3" } },
             axisLabel: { color: SOFT, fontSize: 11,
                          formatter: (y) => `${number(y)} ${chart.unit}`.replace(/ (%?)$/, "$1") } },
    series: [...traces.map((trace) => timeSeries(chart, trace)), marks(chart.marks)],
  });
  if (byRole.LOWER && byRole.UPPER) {
    const drawBand = () =>
        plot.setOption({ graphic: intervalShapes(plot, byRole.LOWER.values, byRole.UPPER.values) });
    drawBand();
    new ResizeObserver(drawBand).observe(figure);
  }
  const keys = { READINGS: ["line", "#39424e"], FLAGGED: ["line", FAULT], REPAIR: ["line", REPAIR],
                 LOWER: ["", BAND] };
  addLegend(figure, traces.filter((trace) => keys[trace.role])
      .map((trace) => [trace.name, ...keys[trace.role]]));
}

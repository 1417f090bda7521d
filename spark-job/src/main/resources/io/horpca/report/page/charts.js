// The solver's charts: residuals, spectra and loadings.

// Okabe and Ito's palette, which is safe for colour-blind readers.
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["solid", [7, 3], [2, 2], [9, 3, 2, 3]];
const SYMBOLS = ["circle", "rect", "triangle", "diamond"];

function look(style, index) {
  const color = PALETTE[index % PALETTE.length];
  const line = { type: "line", color, lineStyle: { width: 1.6, type: DASHES[index % 4] } };
  const hollow = (edge) => ({ color: "#fff", borderColor: edge, borderWidth: 1.2, opacity: 1 });
  switch (style) {
    case "MARKED":
      return { ...line, symbol: SYMBOLS[index % 4], symbolSize: 6 };
    case "FAINT":
      return { type: "scatter", symbolSize: 6, itemStyle: hollow(SOFT) };
    case "BARS":
      return { type: "bar", color, barGap: 0 };
    default:
      return { ...line, symbol: "none" };
  }
}

function points(chart, series) {
  const drawable = (y) => Number.isFinite(y) && (chart.yScale !== "LOG" || y > 0);
  return series.x.map((x, i) => [x, drawable(series.y[i]) ? series.y[i] : "-"]);
}

function tooltip(chart, hovered) {
  const tip = document.createElement("div");
  const x = hovered[0].value[0];
  add(tip, "b", "", chart.ticks.length ? chart.ticks[x] : `${chart.xName} ${number(x)}`);
  hovered.filter((point) => point.value[1] !== "-")
      .forEach((point) => add(tip, "div", "", `${point.seriesName}: ${number(point.value[1])}`));
  return tip;
}

function axis(name, gap) {
  return { name, nameLocation: "middle", nameGap: gap, nameTextStyle: { color: SOFT },
           splitLine: { lineStyle: { color: "#edf0f3" } } };
}

// Chart.java
function drawChart(figure, chart) {
  const shown = chart.series.filter((series) => series.x.length > 0);
  const whole = shown.every((series) => series.x.every(Number.isInteger));
  const bars = shown.some((series) => series.style === "BARS");
  const everyLabel = { interval: 0, rotate: 30, width: 60, overflow: "truncate" };
  const crowded = bars && chart.ticks.length > 3 && chart.ticks.length <= 12;
  plotIn(figure).setOption({
    animation: false,
    grid: { left: 66, right: 36, top: 34 + 22 * Math.floor((shown.length - 1) / 4),
            bottom: chart.focus || crowded ? 70 : 44 },
    legend: { top: 2, itemHeight: 10, symbolKeepAspect: true, textStyle: { color: SOFT } },
    tooltip: { trigger: "axis", confine: true, formatter: (hovered) => tooltip(chart, hovered) },
    xAxis: chart.ticks.length
        ? { ...axis(chart.xName, crowded ? 50 : 26), type: "category",
            data: chart.ticks.map((_, i) => i), axisLine: { onZero: false },
            axisLabel: { ...(crowded && everyLabel), formatter: (i) => chart.ticks[i] } }
        : { ...axis(chart.xName, 26), type: "value", minInterval: whole ? 1 : 0,
            axisLine: { onZero: false } },
    yAxis: { ...axis(chart.yName, 50), type: chart.yScale === "LOG" ? "log" : "value",
             scale: !bars, axisLabel: { formatter: number } },
    dataZoom: chart.focus
        ? [{ type: "slider", startValue: chart.focus[0], endValue: chart.focus[1], height: 18,
             bottom: 6, showDetail: false, brushSelect: false }]
        : [],
    series: shown.map((series, index) => ({
      ...look(series.style, index), name: series.name, data: points(chart, series),
      encode: { x: 0, y: 1 },
    })),
  });
}

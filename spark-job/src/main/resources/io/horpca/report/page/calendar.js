// The calendar of outages and faults: a lane of bars for each sensor.

const MAX_ROWS_WITH_ONE_SCALE = 12;

// SensorsStory.CalendarData
function drawCalendar(figure, { times, rows, outages, faults }) {
  const bins = times.labels.length;
  const lanes = add(figure, "div", "lanes");
  const place = (parent, tag, style, from, text) => {
    const child = add(parent, tag, style, text);
    child.style.left = percent(from / bins);
    return child;
  };
  const bar = (lane, style, from, length, title, height = 1) => {
    const child = place(lane, "i", style, from);
    child.title = title;
    Object.assign(child.style, { width: percent(length / bins), height: percent(height) });
  };
  const addLane = (name, style) => {
    add(lanes, "span", "", name).title = name;
    return add(lanes, "div", style);
  };
  const addScale = () => {
    const scale = add(lanes, "div", "scale");
    times.ticks.filter((tick) => Math.abs(tick.at / bins - 0.5) < 0.45)
        .forEach((tick) => place(scale, "span", "", tick.at, tick.label));
  };
  if (rows.length > MAX_ROWS_WITH_ONE_SCALE) {
    addScale();
  }
  if (outages.length) {
    const most = Math.max(...outages.map((count, bin) => count + faults[bin]));
    const lane = addLane(`All: up to ${most.toLocaleString("en")} at once`, "lane total");
    outages.forEach((count, bin) => {
      const title = `${times.labels[bin]}: ${count} in an outage, ${faults[bin]} in a fault`;
      bar(lane, "outage", bin, 1, title, (count + faults[bin]) / most);
      bar(lane, "fault", bin, 1, title, faults[bin] / most);
    });
  }
  for (const { name, letters } of rows) {
    const lane = addLane(name, "lane");
    const draw = (pattern, style, word) => {
      for (const run of letters.matchAll(pattern)) {
        const span = `${times.labels[run.index]} to ${times.labels[run.index + run[0].length - 1]}`;
        bar(lane, style, run.index, run[0].length, word && `${word}, ${span}`);
      }
    };
    draw(/\S+/g, "alive", "");
    times.ticks.forEach((tick) => place(lane, "i", "rule", tick.at));
    draw(/O+/g, "outage", "Outage");
    draw(/F+/g, "fault", "Fault");
  }
  addScale();
  addLegend(figure, [["Fault", "", "var(--fault)"], ["Outage", "", "var(--outage)"],
                     ["In service", "", "var(--rule)"]]);
}

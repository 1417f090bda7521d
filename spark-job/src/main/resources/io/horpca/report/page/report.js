// Draws the figures that Page has written as JSON, and folds long tables. It runs last.

// A table with more rows than the first shows the second number of them, until asked for all.
const MAX_OPEN_ROWS = 24;
const FOLDED_ROWS = 15;

function foldTable(frame) {
  const rows = [...frame.querySelectorAll("tbody tr")];
  if (rows.length <= MAX_OPEN_ROWS) {
    return;
  }
  const search = Object.assign(document.createElement("input"), { type: "search", placeholder: "Search" });
  search.setAttribute("aria-label", "Search the table");
  const more = document.createElement("button");
  frame.before(search);
  frame.after(more);
  const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
  const show = (limit) => {
    let found = 0;
    rows.forEach((row, i) => {
      row.hidden = !texts[i].includes(search.value.toLowerCase()) || ++found > limit;
    });
    Object.assign(more, { hidden: found <= limit, textContent: `Show all ${found.toLocaleString("en")}` });
  };
  search.addEventListener("input", () => show(FOLDED_ROWS));
  more.addEventListener("click", () => show(Infinity));
  show(FOLDED_ROWS);
}

const DRAW = { chart: drawChart, series: drawSeries, calendar: drawCalendar, picture: drawPicture,
               photo: drawPhoto };
document.querySelectorAll("main > .table").forEach(foldTable);
for (const figure of document.querySelectorAll("figure")) {
  DRAW[figure.classList[0]](figure, JSON.parse(figure.querySelector("script").textContent));
}

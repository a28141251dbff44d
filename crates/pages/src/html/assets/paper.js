// The report on paper. The map and the tables are made anew for it: whole, in light colours, and for the page's width.

/** In pixels: the width that A4 and Letter both have within their margins, and the height of the tallest map. */
const [PAPER_WIDTH, TALLEST_PAPER_MAP] = [680, 600];
/** Dots for each pixel of the map, which makes about 300 to the inch. */
const PAPER_SHARPNESS = 3;
/** Paper lists so many clients, and so many of the closed sites that come nearest to opening. */
const [PAPER_CLIENTS, PAPER_CLOSED] = [40, 15];

function paperMap(report, plan, tiles) {
  const [ground, scene] = [report.map, sceneOf(plan, report, crowdingAt(PAPER_WIDTH))];
  const [canvas, size] = [html("canvas", { class: "plan" }), [PAPER_WIDTH, mapHeight(ground, PAPER_WIDTH, TALLEST_PAPER_MAP)]];
  paint(penFor(canvas, size, PAPER_SHARPNESS), ground, scene, viewOf(ground, HOME, size), PALETTES.light, { tiles });
  return html("section", { class: "paper whole" }, html("h2", {}, "Map"), canvas, legend(scene, report, PALETTES.light),
    undrawnNote(ground, plan));
}

/** The rows that paper shows, and a note on those that it leaves out. Every open site is among them. */
function paperRows(table) {
  const rows = firstOrder(table);
  if (table.place === "client") {
    const isCut = rows.length > PAPER_CLIENTS;
    return [rows.slice(0, PAPER_CLIENTS), isCut && `These are the ${PAPER_CLIENTS} largest of ${PLAIN.format(rows.length)} clients.`];
  }
  if (!table.place) return [rows, null];
  const shown = rows.filter((row) => isInPlan(table, row));
  if (!columnOf(table, "Choice")) return [shown, null];
  const isCut = rows.length > shown.length + PAPER_CLOSED;
  return [rows.slice(0, shown.length + PAPER_CLOSED), isCut && `Of the closed sites, these are the ${PAPER_CLOSED} that come nearest to opening.`];
}

function paperTable(table) {
  const [rows, omission] = paperRows(table);
  const saysSomething = ({ name, cells }) => name !== "Open" || rows.some((row) => cells[row] !== "yes");
  const columns = table.columns.filter(saysSomething);
  const formats = columns.map(columnFormat);
  const line = (row) => html("tr", {}, columns.map((column, place) => tableCell(column, column.cells[row], formats[place])));
  return html("section", { class: "paper", "data-table": table.name }, html("h2", {}, table.name), note(table.note), note(omission),
    html("table", {},
      html("thead", {}, html("tr", {}, columns.map((column) => html("th", { class: alignment(column) }, headingOf(column))))),
      html("tbody", {}, rows.map(line)),
      html("tbody", { class: "totals" }, footerRows(columns, formats))));
}

/** Makes the print of a table smaller until it fits the page, so that no digit is cut off. */
function fitToPaper(table) {
  for (let tries = 0; tries < 4 && table.offsetWidth > PAPER_WIDTH; tries++) {
    table.style.fontSize = `${(0.99 * parseFloat(getComputedStyle(table).fontSize) * PAPER_WIDTH) / table.offsetWidth}px`;
  }
}

/** `papers` gives pairs of a part of the screen and what stands for it on paper. */
function prepareForPrinting(papers) {
  let opened = [];
  const clear = () => document.querySelectorAll(".paper").forEach((paper) => paper.remove());
  addEventListener("beforeprint", () => {
    clear();
    for (const [part, paper] of papers()) part.after(paper);
    document.querySelectorAll(".paper table").forEach(fitToPaper);
    drawCharts(PAPER_WIDTH);
    opened = [...opened, ...document.querySelectorAll("details:not([open])")];
    for (const details of opened) details.open = true;
  });
  addEventListener("afterprint", () => {
    clear();
    drawCharts();
    for (const details of opened.splice(0)) details.open = false;
  });
}


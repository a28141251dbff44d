// The report on paper. The map and the tables are made anew for it: whole, in light colours, and for the page's width.

/** In pixels: the width that A4 and Letter both have within their margins, and the height of the tallest map. */
const [PAPER_WIDTH, TALLEST_PAPER_MAP] = [680, 520];
/** Dots for each pixel of the map, which makes about 300 to the inch. */
const PAPER_SHARPNESS = 3;
/** Paper lists so many clients, and so many of the closed sites that come nearest to opening. */
const [PAPER_CLIENTS, PAPER_CLOSED] = [40, 15];
/** A second map leaves out this share of the open sites on each side, if it can then be so many times larger. */
const [OUTERMOST, CRAMPED] = [0.03, 1.5];

/** A camera on the open sites less the outermost, if a few far places leave the others cramped. */
function closerLook(ground, plan, size) {
  const points = plan.open.map((site) => ground.sites[site]).filter(Boolean);
  const outermost = Math.floor(OUTERMOST * points.length);
  if (!outermost) return null;
  const spans = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]).sort((a, b) => a - b);
    return [values[outermost], values.at(-1 - outermost)];
  });
  const scale = 0.8 * Math.min(...spans.map(([low, high], axis) => size[axis] / (high - low)));
  const zoom = Math.min(MOST_ZOOM, scale / viewOf(ground, HOME, size).scale);
  return zoom > CRAMPED ? { zoom, centre: spans.map(([low, high]) => (low + high) / 2) } : null;
}

function paperMaps(report, plan, tiles) {
  const [ground, scene] = [report.map, sceneOf(plan, report, crowdingAt(PAPER_WIDTH))];
  const size = [PAPER_WIDTH, mapHeight(ground, PAPER_WIDTH, TALLEST_PAPER_MAP)];
  const map = (heading, camera, ...notes) => {
    const canvas = html("canvas", { class: "plan" });
    paint(penFor(canvas, size, PAPER_SHARPNESS), ground, scene, viewOf(ground, camera, size), PALETTES.light, { tiles });
    return html("section", { class: "whole" }, html("h2", {}, heading), canvas, legend(scene, report, PALETTES.light), notes);
  };
  const closer = closerLook(ground, plan, size);
  return html("div", { class: "paper" }, map("Map", HOME, undrawnNote(ground, plan)), closer && map("Where most sites are", closer));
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


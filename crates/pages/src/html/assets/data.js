// Reading the report's data.

const columnOf = (table, name) => table?.columns.find((column) => column.name === name);
const cellsOf = (table, name) => columnOf(table, name)?.cells;
const headingOf = ({ name, unit }) => (unit ? `${name} (${unit})` : name);
/** What people call the places of a table: their names, or else their labels. */
const namesOf = (table) => cellsOf(table, "Name") ?? table.columns[0].cells;

/** A number among the cells stands for so many that are as in the plan before. */
function unpack(table, before) {
  for (const column of table.columns) {
    const [old, cells] = [cellsOf(before, column.name), []];
    for (const cell of column.cells) {
      if (typeof cell !== "number") cells.push(cell);
      else for (let left = cell; left > 0; left--) cells.push(old[cells.length]);
    }
    column.cells = cells;
  }
}

function readReport() {
  const report = JSON.parse(document.getElementById("data").textContent);
  const plans = report.views.map((view) => view.plan).filter(Boolean);
  plans.forEach((plan, place) => {
    unpack(plan.sites, plans[place - 1]?.sites);
    unpack(plan.clients, plans[place - 1]?.clients);
  });
  return report;
}


// A table that sorts and searches all its rows, and shows a page of them.

const PAGE_ROWS = 15;
const COLLATOR = new Intl.Collator("en", { numeric: true });

/** Empty cells come last, whichever way it goes. */
function sortRows(rows, { cells, is_numeric }, direction) {
  const compare = is_numeric ? compareAmounts : COLLATOR.compare;
  rows.sort((a, b) => {
    const [one, other] = [cells[a], cells[b]];
    return one === null || other === null ? (one === null) - (other === null) : direction * compare(one, other);
  });
}

/** `choose`, if any, is called with the row that is clicked. */
function tableSection({ name, note: text, columns }, choose) {
  const state = { column: columns.find((column) => column.name === "Open"), direction: -1, first: 0, rows: [] };
  const kind = (column) => (column.is_numeric ? "number" : "");
  const roundings = new Map(columns.map((column) => [column, column.is_numeric && columnRounding(column.cells)]));
  const heads = columns.map((column) =>
    html("th", { class: kind(column) }, html("button", { click: () => sortBy(column) }, column.name)));
  const [body, range] = [html("tbody", {}), html("span", { class: "range" })];
  const search = html("input", { type: "search", placeholder: "Search", "aria-label": "Search", input: arrange });
  const exact = html("input", { type: "checkbox", change: () => show(state.first) });
  const back = html("button", { click: () => show(state.first - PAGE_ROWS) }, "Previous");
  const next = html("button", { class: "next", click: () => show(state.first + PAGE_ROWS) }, "Next");

  function sortBy(column) {
    Object.assign(state, { column, direction: state.column === column ? -state.direction : 1 });
    arrange();
  }

  function arrange() {
    const [wanted, texts] = [search.value.toLowerCase(), columns.filter((column) => !column.is_numeric)];
    const matches = (row) => texts.some(({ cells }) => cells[row]?.toLowerCase().includes(wanted));
    state.rows = [...columns[0].cells.keys()].filter((row) => !wanted || matches(row));
    if (state.column) sortRows(state.rows, state.column, state.direction);
    const order = state.direction > 0 ? "ascending" : "descending";
    heads.forEach((head, place) => head.setAttribute("aria-sort", columns[place] === state.column ? order : "none"));
    show(0);
  }

  function cell(column, row) {
    const value = column.cells[row] ?? "";
    const shown = column.is_numeric && value ? (exact.checked ? allDigits : roundings.get(column))(value) : value;
    return html("td", { class: kind(column), title: value }, shown);
  }

  function show(first) {
    const rows = state.rows.slice(first, first + PAGE_ROWS);
    const attributes = (row) => (choose ? { class: "choosable", click: () => choose(row) } : {});
    body.replaceChildren(...rows.map((row) => html("tr", attributes(row), columns.map((column) => cell(column, row)))));
    const last = first + rows.length;
    range.textContent = last ? `${rounded(first + 1)}–${rounded(last)} of ${rounded(state.rows.length)}` : "No rows";
    [state.first, back.disabled, next.disabled] = [first, first === 0, last === state.rows.length];
  }

  arrange();
  return section(name.toLowerCase().replace(" ", "-"), name, note(text),
    html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, heads)), body)),
    html("div", { class: "controls" }, search, back, next, range, html("label", {}, exact, " All digits")));
}


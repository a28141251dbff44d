// A table that sorts and searches all its rows, and shows a page of them.

/** On a narrow screen a row takes several lines. */
const PAGE_ROWS = matchMedia("(max-width: 640px)").matches ? 10 : 25;

const alignment = (column) => (column.kind === "text" ? "" : "number");

/** Whether the site of a row is open in the plan, or closes in it. */
const isInPlan = (table, row) => cellsOf(table, "Open")[row] === "yes" || Boolean(cellsOf(table, "Change")?.[row]);

/** One cell. How full a site is shows as a bar too. */
function tableCell(column, value, format) {
  const share = column.name === "How full" && value && Math.min(1, value);
  const gauge = share && html("span", { class: `gauge ${share === 1 ? "full" : ""}`, style: `--share: ${share}` });
  const length = column.kind === "text" && value?.length > 24 ? "long" : "";
  return html("td", { class: `${alignment(column)} ${length}`, "data-name": headingOf(column) }, gauge, value && format(value));
}

/** The rows that sum a table up. */
const footerRows = (columns, formats) =>
  columns[0].footer.map((_, row) => html("tr", {}, columns.map((it, place) => tableCell(it, it.footer[row], formats[place]))));

/** `choose`, if any, is called with the row that is clicked. */
function tableSection(table, choose) {
  const { name, columns } = table;
  const [find, rounding] = [searcher(columns), columns.map(columnFormat)];
  const state = { order: firstOrder(table), found: [], column: null, direction: 1, first: 0 };
  const heads = columns.map((column) =>
    html("th", { class: alignment(column), scope: "col" }, html("button", { click: () => sortBy(column) }, headingOf(column))));
  const [body, foot] = [html("tbody", {}), html("tfoot", {})];
  const range = html("span", { class: "range", "aria-live": "polite" });
  const search = html("input", { type: "search", placeholder: "Search", "aria-label": `Search ${name}`, input: filter });
  const exact = html("input", { type: "checkbox", change: () => show(state.first) });
  const inPlan = table.name === "Sites" && new Set(state.order.filter((row) => isInPlan(table, row)));
  const others = html("input", { type: "checkbox", class: "others", change: filter });
  const back = html("button", { click: () => show(state.first - PAGE_ROWS) }, "Previous");
  const next = html("button", { class: "next", click: () => show(state.first + PAGE_ROWS) }, "Next");

  function sortBy(column) {
    Object.assign(state, { column, direction: state.column === column ? -state.direction : 1 });
    for (const rows of new Set([state.order, state.found])) sortRows(rows, column, state.direction);
    const order = state.direction > 0 ? "ascending" : "descending";
    heads.forEach((head, place) => head.setAttribute("aria-sort", columns[place] === column ? order : "none"));
    show(0);
  }

  function filter() {
    const showsAll = !inPlan || others.checked || search.value.trim();
    state.found = showsAll ? find(search.value, state.order) : state.order.filter((row) => inPlan.has(row));
    show(0);
  }

  /** The first cell of a row that can be chosen is a button, for the keyboard. */
  function rowElement(row, formats) {
    const cells = columns.map((column, place) => tableCell(column, column.cells[row], formats[place]));
    if (choose) cells[0].replaceChildren(html("button", {}, cells[0].textContent));
    return html("tr", choose ? { class: "choosable", click: () => choose(row) } : {}, cells);
  }

  function show(first) {
    const formats = columns.map(({ kind }, place) => (exact.checked && kind === "number" ? allDigits : rounding[place]));
    const rows = state.found.slice(first, first + PAGE_ROWS);
    body.replaceChildren(...rows.map((row) => rowElement(row, formats)));
    foot.replaceChildren(...(search.value.trim() ? [] : footerRows(columns, formats)));
    const [from, last, all] = [first + 1, first + rows.length, state.found.length];
    range.textContent = last ? `${PLAIN.format(from)}–${PLAIN.format(last)} of ${PLAIN.format(all)}` : "No rows";
    [state.first, back.disabled, next.disabled] = [first, first === 0, last === all];
    back.hidden = next.hidden = all <= PAGE_ROWS;
  }

  filter();
  const element = section(name.toLowerCase().replace(" ", "-"), name, note(table.note),
    html("div", { class: "controls" }, search, back, next, range, html("label", {}, exact, " All digits"),
      inPlan && inPlan.size < state.order.length && html("label", {}, others, " Sites not chosen too")),
    html("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": name },
      html("table", { class: columns.length > 9 ? "wide" : "" }, html("thead", {}, html("tr", {}, heads)), body, foot)));
  element.classList.add("screen");
  return element;
}


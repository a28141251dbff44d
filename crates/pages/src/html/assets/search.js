// Finding and ordering the rows of a table.

const COLLATOR = new Intl.Collator("en", { numeric: true });
/** The letters that do not come apart into a plain one and an accent. */
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };

/** Without case and accents, so that "koln" finds Köln. */
const folded = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "").replace(/[ßæœøłđðþı]/g, (it) => PLAIN_LETTERS[it]);

/**
 * A function from a text and some rows to those that hold the text. First come rows with exactly that label or name,
 * then those whose name begins with it or holds it, and last those that have it in another column.
 */
function searcher(columns) {
  let texts = null;
  return (text, rows) => {
    const wanted = folded(text.trim());
    if (!wanted) return rows;
    texts ??= columns.filter(({ kind }) => kind === "text").map((column) => ({
      isName: column === columns[0] || column.name === "Name",
      cells: column.cells.map((cell) => folded(cell ?? "")),
    }));
    const rank = (cell, isName) => {
      if (!cell.includes(wanted)) return Infinity;
      return !isName ? 3 : cell === wanted ? 0 : cell.startsWith(wanted) ? 1 : 2;
    };
    const ranked = rows.map((row) => [Math.min(...texts.map(({ cells, isName }) => rank(cells[row], isName))), row]);
    return ranked.filter(([rank]) => rank < Infinity).sort((a, b) => a[0] - b[0]).map(([, row]) => row);
  };
}

/** Equal rows keep the order that they had. Empty cells come last, whichever way it goes. */
function sortRows(rows, { cells, kind }, direction) {
  const compare = kind === "text" ? COLLATOR.compare : compareAmounts;
  return rows.sort((a, b) => {
    const [one, other] = [cells[a], cells[b]];
    return one === null || other === null ? (one === null) - (other === null) : direction * compare(one, other);
  });
}

/** The rows as a table first shows them: open sites first, and the closest choices or the largest places before others. */
function firstOrder(table) {
  const rows = [...table.columns[0].cells.keys()];
  for (const [name, direction] of [["Demand", -1], ["The opposite adds", 1], ["Change", 1], ["Open", -1]]) {
    const column = columnOf(table, name);
    if (column && (name !== "Change" || table.place === "site")) sortRows(rows, column, direction);
  }
  return rows;
}


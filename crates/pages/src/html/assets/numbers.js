// Showing and ordering amounts, which come as strings of digits.

const CENTS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const ALIGNED = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 });

const allDigits = (amount) => amount.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
const rounded = (amount) => (Math.abs(amount) < 10 ? SMALL : CENTS).format(amount);

/** How to round the amounts of a column, so that their points line up. */
function columnRounding(cells) {
  const aligns = cells.some((cell) => cell?.includes(".") && Math.abs(cell) >= 10);
  const isTiny = (amount) => Math.abs(amount) > 0 && Math.abs(amount) < 1;
  return (amount) => (aligns && !isTiny(amount) ? ALIGNED.format(amount) : rounded(amount));
}

/** Never 100% for a share that falls short of it. */
const percent = (share) => (share < 1 && share > 0.9999 ? ">99.99%" : `${SMALL.format(100 * share)}%`);

/** Exact, even where the two are the same float. */
function compareAmounts(one, other) {
  const difference = one === other ? 0 : one - other;
  if (difference || one === other) return difference;
  const places = Math.max(one.length, other.length);
  const scaled = ([whole, fraction = ""]) => BigInt(whole + fraction.padEnd(places, "0"));
  return Number(scaled(one.split(".")) - scaled(other.split(".")));
}

/** The first of 1, 2, 5, 10, 20, ... that is at least this. */
function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * decade).find((step) => step >= least) || 1;
}

function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}


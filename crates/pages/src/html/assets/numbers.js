// Showing and ordering amounts, which come as strings of digits.

const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const TWO_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });
const PLAIN = new Intl.NumberFormat("en", { maximumSignificantDigits: 12 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 });
const WITH_DECIMALS = [0, 1, 2].map((places) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: places, maximumFractionDigits: places }));

const allDigits = (amount) => amount.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/** A fraction as a percentage with two digits at least. */
const percent = (ratio) => `${(Math.abs(ratio) < 0.01 ? TWO_DIGITS : WITH_DECIMALS[1]).format(100 * ratio)}%`;

/** Rounded down, as in the sentences, so that only all is 100%. */
const sharePercent = (share) => (share < 0.001 ? percent(share) : `${Math.floor(1000 * share + 1e-9) / 10}%`);

/** How to show the cells of a column: numbers with their points in line, and three digits of the largest at least. */
function columnFormat({ kind, decimals, cells, footer }) {
  if (kind !== "number") return { share: sharePercent, ratio: percent, text: String }[kind];
  const largest = extent(cells.map(Math.abs))[1];
  const isWhole = ![...cells, ...footer].some((cell) => cell?.includes("."));
  const places = isWhole ? 0 : Math.max(decimals, largest < 10 ? 2 : largest < 100 ? 1 : 0);
  const wouldVanish = (amount) => Math.abs(amount) > 0 && Math.abs(amount) < 10 ** -places;
  return (amount) => (largest < 1 || wouldVanish(amount) ? SMALL : WITH_DECIMALS[places]).format(amount);
}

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


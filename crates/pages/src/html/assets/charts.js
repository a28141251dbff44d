// The spread of trips, and the curve of a sweep.

const CHART = { width: 1040, height: 260, left: 64, right: 1016, top: 24, bottom: 218 };
const MOST_BARS = 30;

/** Draws axes with round ticks, and returns the chart with its two scales. */
function axes({ across, up, names, leastStep = 0, showUp = COMPACT.format }) {
  const { width, height, left, right, top, bottom } = CHART;
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low || 1)) * (to - from);
  const ticks = ([low, high], count, least) => {
    const step = Math.max(least, roundStep((high - low) / count));
    const all = Array.from({ length: count + 1 }, (_, place) => (Math.ceil(low / step) + place) * step);
    return all.filter((tick) => tick <= high + step / 1e6);
  };
  const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
  const label = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);
  const chart = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": names.join(" and ") },
    ticks(up, 8, 0).map((tick) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      label(left - 10, y(tick) + 4, "end", showUp(tick)),
    ]),
    ticks(across, 20, leastStep).map((tick) => label(x(tick), bottom + 18, "middle", COMPACT.format(tick))),
    label((left + right) / 2, height - 4, "middle", names[0]),
    label(0, 12, "start", names[1]));
  return { chart, x, y };
}

/** The share of the served demand by the length of its trip. Nothing if no demand is served. */
function tripChart(clients, within) {
  const demands = cellsOf(clients, "Demand").map(Number);
  const trips = cellsOf(clients, "Trip").flatMap((trip, row) =>
    trip !== null && demands[row] > 0 ? [[Number(trip), demands[row]]] : []);
  const [shortest, longest] = extent([0, within ?? 0, ...trips.map(([trip]) => trip)]);
  const total = trips.reduce((sum, [, demand]) => sum + demand, 0);
  if (!trips.length || !Number.isFinite(longest - shortest + total)) return null;
  const step = roundStep((longest - shortest) / MOST_BARS);
  const start = Math.floor(shortest / step) * step;
  // A bar includes its upper end, as the limit does.
  const barOf = (trip) => Math.max(0, Math.ceil((trip - start) / step - 1e-9) - 1);
  const shares = Array(barOf(longest) + 1).fill(0);
  for (const [trip, demand] of trips) shares[barOf(trip)] += demand / total;
  const { chart, x, y } = axes({
    across: [start, start + shares.length * step],
    up: [0, extent(shares)[1] * 1.1],
    names: ["Trip (cost per unit of demand)", "Share of served demand"],
    showUp: percent,
  });
  shares.forEach((share, bar) => {
    const [from, to] = [start + bar * step, start + (bar + 1) * step];
    const box = { x: x(from) + 1, y: y(share), width: x(to) - x(from) - 2, height: y(0) - y(share) };
    const tip = svg("title", {}, `${rounded(from)} to ${rounded(to)}: ${percent(share)}`);
    chart.append(svg("rect", { class: "bar", ...box }, tip));
  });
  if (within !== null) {
    chart.append(
      svg("line", { class: "limit", x1: x(within), x2: x(within), y1: CHART.top, y2: CHART.bottom }),
      svg("text", { x: x(within) - 6, y: CHART.top + 8, "text-anchor": "end" }, `limit ${rounded(within)}`));
  }
  return chart;
}

/** The objective against the number of sites. An unproved point is hollow, with a line down to its bound. */
function sweepChart({ views, objective_name }, choose) {
  const solved = views.filter((view) => view.plan);
  if (!solved.length) return null;
  const [low, high] = extent([0, ...solved.flatMap((view) => [+view.objective, +view.lower_bound])]);
  const { chart, x, y } = axes({
    across: [views[0].count - 0.5, views.at(-1).count + 0.5],
    up: [low, high + (high - low) / 20],
    names: ["Number of sites", objective_name],
    leastStep: 1,
  });
  const points = solved.map((view) => `${x(view.count)},${y(view.objective)}`).join(" ");
  chart.append(svg("polyline", { class: "curve", points }));
  for (const view of solved) {
    const [cx, cy, click] = [x(view.count), y(view.objective), () => choose(views.indexOf(view))];
    chart.append(
      svg("line", { class: "bound", x1: cx, x2: cx, y1: cy, y2: y(view.lower_bound) }),
      svg("circle", { class: `point ${view.conclusion.tone}`, "data-count": view.count, cx, cy, r: 5, click },
        svg("title", {}, `${view.count}: ${rounded(view.objective)}. ${view.conclusion.headline}`)));
  }
  return chart;
}


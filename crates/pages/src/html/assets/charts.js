// The spread of trips, and the curve of a sweep. A chart is drawn for its width, so that its text keeps its size.

const CHART = { height: 250, top: 30, bottom: 206, left: 52, right: 14 };
/** In pixels: the least room for a bar, and for a tick's number. */
const [BAR_ROOM, TICK_ROOM] = [16, 56];

/** Holds what `draw` makes for a width, and draws again when that changes. */
function chartBox(draw) {
  const box = html("div", { class: "chart" });
  let seen = 0;
  box.drawAt = (width) => box.replaceChildren(draw(width) ?? "");
  const follow = () => box.clientWidth && box.clientWidth !== seen && box.drawAt((seen = box.clientWidth));
  // An observer may not itself change the size of what it observes.
  new ResizeObserver(() => setTimeout(follow)).observe(box);
  return box;
}

/** Draws every chart anew: for this width, or else for its own. */
function drawCharts(width) {
  for (const box of document.querySelectorAll(".chart")) box.drawAt(width ?? box.clientWidth);
}

/** Draws axes with round ticks, and returns the chart with its two scales. */
function axes(width, { across, up, names, leastStep = 0, showUp = COMPACT.format }) {
  const [{ height, left, top, bottom }, right] = [CHART, width - CHART.right];
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low || 1)) * (to - from);
  const ticks = ([low, high], count, least) => {
    const step = Math.max(least, roundStep((high - low) / count));
    const all = Array.from({ length: count + 1 }, (_, place) => (Math.ceil(low / step) + place) * step + 0);
    return all.filter((tick) => tick <= high + step / 1e6);
  };
  const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
  const label = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);
  const chart = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": names.join(" and ") },
    ticks(up, 7, 0).map((tick) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      label(left - 8, y(tick) + 4, "end", showUp(tick)),
    ]),
    ticks(across, Math.ceil(width / TICK_ROOM), leastStep).map((it) => label(x(it), bottom + 18, "middle", COMPACT.format(it))),
    label((left + right) / 2, height - 6, "middle", names[0]),
    label(0, 14, "start", names[1]));
  return { chart, x, y };
}

/** Each trip with the demand that makes it. A shared client makes one for each of its shares. */
function tripsOf({ clients, shares }) {
  const [demands, shared] = [cellsOf(clients, "Demand").map(Number), new Set(shares.map(({ client }) => client))];
  const whole = cellsOf(clients, "Trip").map((trip, row) => [shared.has(row) ? null : trip, demands[row]]);
  const all = whole.concat(shares.map(({ client, share, trip }) => [trip, share * demands[client]]));
  return all.filter(([trip, demand]) => trip !== null && demand > 0).map(([trip, demand]) => [Number(trip), demand]);
}

/** The share of the served demand by the length of its trip. */
function tripChart(width, trips, { within, trip_name }) {
  const [shortest, longest] = extent([0, within?.[0] ?? 0, ...trips.map(([trip]) => trip)]);
  const total = trips.reduce((sum, [, demand]) => sum + demand, 0);
  if (!Number.isFinite(longest - shortest + total)) return null;
  const step = roundStep((longest - shortest) / Math.min(30, width / BAR_ROOM));
  const start = Math.floor(shortest / step) * step;
  // A bar includes its upper end, as the limit does.
  const barOf = (trip) => Math.max(0, Math.ceil((trip - start) / step - 1e-9) - 1);
  const shares = Array(barOf(longest) + 1).fill(0);
  for (const [trip, demand] of trips) shares[barOf(trip)] += demand / total;
  const { chart, x, y } = axes(width, {
    across: [start, start + shares.length * step],
    up: [0, extent(shares)[1] * 1.12],
    names: [trip_name, "Share of served demand"],
    showUp: (share) => `${PLAIN.format(100 * share)}%`,
  });
  shares.forEach((share, bar) => {
    const [from, to] = [start + bar * step, start + (bar + 1) * step];
    const box = { x: x(from) + 1, y: y(share), width: x(to) - x(from) - 2, height: y(0) - y(share) };
    const tip = svg("title", {}, `${PLAIN.format(from)} to ${PLAIN.format(to)}: ${percent(share)}`);
    chart.append(svg("rect", { class: "bar", ...box }, tip));
  });
  if (within) {
    const [at, isLeft] = [x(within[0]), x(within[0]) < width / 2];
    chart.append(
      svg("line", { class: "limit", x1: at, x2: at, y1: CHART.top, y2: CHART.bottom }),
      svg("text", { x: at + (isLeft ? 6 : -6), y: CHART.top + 10, "text-anchor": isLeft ? "start" : "end" }, `limit ${within[1]}`));
  }
  return chart;
}

/** The objective against the number of sites. An unproved point is hollow, with a line down to its bound. */
function sweepChart(width, { views, best, objective_name }, chosen, choose) {
  const solved = views.filter((view) => view.plan);
  if (!solved.length) return null;
  const [low, high] = extent([0, ...solved.flatMap((view) => [view.objective, view.lower_bound])]);
  const { chart, x, y } = axes(width, {
    across: [views[0].count - 0.5, views.at(-1).count + 0.5],
    up: [low, high + (high - low) / 8],
    names: ["Number of sites", objective_name],
    leastStep: 1,
  });
  const points = solved.map((view) => `${x(view.count)},${y(view.objective)}`).join(" ");
  chart.append(svg("polyline", { class: "curve", points }));
  const r = Math.max(2, Math.min(5, width / views.length / 4));
  for (const view of solved) {
    const [cx, cy, click] = [x(view.count), y(view.objective), () => choose(views.indexOf(view))];
    const kind = `point ${view.conclusion.tone} ${view === views[chosen] ? "chosen" : ""}`;
    chart.append(
      svg("line", { class: "bound", x1: cx, x2: cx, y1: cy, y2: y(view.lower_bound) }),
      svg("circle", { class: kind, "data-count": view.count, cx, cy, r, click },
        svg("title", {}, `${view.count}: ${view.figures[0].plan}. ${view.conclusion.headline}`)));
  }
  const [cx, cy] = [x(views[best].count), y(views[best].objective)];
  chart.append(svg("text", { class: "best", x: cx, y: cy - 13, "text-anchor": "middle" }, "best"));
  return chart;
}


// Painting a plan on a canvas, which stays quick with many thousands of places.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#8c6d31"];
const [INK, ALARM, FAINT] = ["#1c2733", "#b3261e", "#aab4be"];
/** More links than this in view hide the places, and slow the map. */
const MOST_LINKS = 5000;
const MOST_NAMES = 100;
const LONGEST_NAME = 28;
/** A site's colour is chosen to differ from so many sites before it. */
const COLOUR_MEMORY = 500;

/** For each open site, the colour whose nearest other use is furthest away. */
function colourSites(open, places) {
  const colours = new Map();
  open.forEach((site, rank) => {
    const room = COLOURS.map(() => Infinity);
    for (const other of open.slice(Math.max(0, rank - COLOUR_MEMORY), rank)) {
      const distance = Math.hypot(places[site][0] - places[other][0], places[site][1] - places[other][1]);
      room[colours.get(other)] = Math.min(room[colours.get(other)], distance);
    }
    colours.set(site, Math.max(0, room.indexOf(Math.max(...room))));
  });
  return (site) => COLOURS[colours.get(site)];
}

/** What painting needs of a plan, whatever the zoom. */
function sceneOf(plan, places, closes) {
  const demands = cellsOf(plan.clients, "Demand").map(Number);
  const [largest, size] = [extent(demands)[1] || 1, Math.min(1, Math.max(0.4, 40 / Math.sqrt(demands.length)))];
  const growth = extent(demands)[0] === largest ? 1 : 9;
  const radii = demands.map((demand) => size * (2 + growth * Math.sqrt(demand / largest)));
  return { plan, closes, radii, colour: colourSites(plan.open, places.site), beyond: new Set(plan.beyond) };
}

function ring(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function paintClients(pen, { plan, radii, colour, beyond }, at, isSeen) {
  const seen = [...at.client.keys()].filter((client) => isSeen(at.client[client]));
  pen.globalAlpha = 0.2;
  for (const client of seen.length <= MOST_LINKS ? seen : []) {
    const site = plan.assignment[client];
    if (site === null) continue;
    pen.strokeStyle = colour(site);
    pen.beginPath();
    pen.moveTo(...at.client[client]);
    pen.lineTo(...at.site[site]);
    pen.stroke();
  }
  pen.globalAlpha = 0.8;
  for (const client of seen) {
    const site = plan.assignment[client];
    ring(pen, at.client[client], radii[client]);
    pen.strokeStyle = site === null ? INK : ALARM;
    pen.fillStyle = site === null ? INK : beyond.has(client) ? "white" : colour(site);
    pen.fill();
    if (beyond.has(client)) pen.stroke();
  }
  pen.globalAlpha = 1;
}

function paintSites(pen, { plan, colour, closes }, at) {
  const square = ([x, y], inside, edge) => {
    Object.assign(pen, { fillStyle: inside, strokeStyle: edge, lineWidth: 2 });
    pen.fillRect(x - 6, y - 6, 12, 12);
    pen.strokeRect(x - 6, y - 6, 12, 12);
  };
  for (const site of closes) square(at.site[site], "white", ALARM);
  for (const site of plan.open) square(at.site[site], colour(site), INK);
}

/** Names the sites in view that are open or close, as far as the names do not cover each other. */
function paintNames(pen, { plan, closes }, at, isSeen) {
  const [labels, taken] = [cellsOf(plan.sites, "Name") ?? cellsOf(plan.sites, "Site"), []];
  const seen = [...plan.open, ...closes].filter((site) => isSeen(at.site[site]));
  Object.assign(pen, { font: "600 12px system-ui, sans-serif", fillStyle: INK, strokeStyle: "white", lineWidth: 3 });
  for (const site of seen.length <= MOST_NAMES ? seen : []) {
    const name = labels[site].length > LONGEST_NAME ? `${labels[site].slice(0, LONGEST_NAME)}…` : labels[site];
    const [x, y, width] = [at.site[site][0] + 10, at.site[site][1] + 4, pen.measureText(name).width];
    if (taken.some((box) => Math.abs(box.y - y) < 14 && x < box.x + box.width && box.x < x + width)) continue;
    taken.push({ x, y, width });
    pen.strokeText(name, x, y);
    pen.fillText(name, x, y);
  }
}

function paintScale(pen, height, perPixel, unit) {
  const length = roundStep(60 * perPixel);
  pen.fillRect(14, height - 14, length / perPixel, 2);
  pen.fillText(rounded(length) + unit, 14, height - 20);
}

/** `at` holds the pixel of each site and client. */
function paint(pen, scene, at, [width, height], marked) {
  const isSeen = ([x, y]) => x > -20 && y > -20 && x < width + 20 && y < height + 20;
  Object.assign(pen, { fillStyle: FAINT, lineJoin: "round", lineWidth: 1 });
  for (const [x, y] of at.site.filter(isSeen)) pen.fillRect(x - 1.5, y - 1.5, 3, 3);
  paintClients(pen, scene, at, isSeen);
  paintSites(pen, scene, at);
  if (marked) {
    pen.strokeStyle = INK;
    ring(pen, at[marked.place][marked.row], 14);
    pen.stroke();
  }
  paintNames(pen, scene, at, isSeen);
}


// Painting a plan on a canvas, which stays quick with many thousands of places.

/** More links than this in view hide the places, and slow the map. */
const MOST_LINKS = 5000;
/** More unused sites than this in view would hide the clients. */
const MOST_UNUSED = 300;

/** What painting needs of a plan, whatever the view. `crowding` is 1 on a large map, and less on a small one. */
function sceneOf(plan, { map, today }, crowding) {
  const [demands, served] = [plan.clients, plan.sites].map((table) => cellsOf(table, "Demand").map(Number));
  const [smallest, largest] = extent(demands);
  const size = crowding * clamp(40 / Math.sqrt(demands.length), 0.4, 1.3);
  const radii = demands.map((demand) => size * (smallest === largest ? 3 : 2 + (9 * Math.sqrt(demand)) / Math.sqrt(largest)));
  const colours = new Map(plan.open.map((site, place) => [site, map.colours[plan.colours[place]]]));
  const [wasOpen, beyond] = [new Set(today ?? plan.open), new Set(plan.beyond)];

  // A site that is not chosen needs no mark of its own where a client's shows the place.
  const clientPoints = new Set(map.clients.map(String));
  const siteMarks = map.sites.map((point, site) => {
    if (colours.has(site)) return wasOpen.has(site) ? "open" : "new";
    return wasOpen.has(site) ? "closes" : point && !clientPoints.has(String(point)) ? "unused" : null;
  });
  const clientMarks = plan.assignment.map((site, client) => (site === null ? "unserved" : beyond.has(client) ? "beyond" : "client"));
  const placed = (marks, points) => marks.filter((_, place) => points[place]);
  const marks = new Set([...placed(siteMarks, map.sites), ...placed(clientMarks, map.clients)]);
  if (plan.full.length) marks.add("full");
  if (plan.shares.length) marks.add("shared");
  return {
    plan, radii, colours, siteMarks, clientMarks, marks,
    full: plan.full,
    fullness: cellsOf(plan.sites, "How full"),
    siteRadius: clamp((40 * crowding) / Math.sqrt(plan.open.length), 2.5, 6),
    sitesByDemand: [...new Set([...plan.open, ...wasOpen])].sort((a, b) => served[b] - served[a]),
    clientsByDemand: [...demands.keys()].sort((a, b) => demands[b] - demands[a]),
    siteNames: namesOf(plan.sites),
    clientNames: namesOf(plan.clients),
  };
}

function paintLinks(pen, { plan, colours }, at, seen) {
  const link = (client, site, opacity) => {
    if (site === null || !at.site[site] || !at.client[client]) return;
    pen.strokeStyle = colours.get(site) + opacity;
    pen.beginPath();
    pen.moveTo(...at.client[client]);
    pen.lineTo(...at.site[site]);
    pen.stroke();
  };
  const shared = new Set(plan.shares.map(({ client }) => client));
  pen.lineWidth = 1;
  for (const client of seen.length <= MOST_LINKS ? seen : []) {
    if (!shared.has(client)) link(client, plan.assignment[client], seen.length > 200 ? "30" : "70");
  }
  pen.lineWidth = 2;
  pen.setLineDash([5, 3]);
  for (const { client, site } of plan.shares) link(client, site, "ff");
  pen.setLineDash([]);
}

/** `marked` is the place whose details are shown, if any. */
function paint(pen, ground, scene, view, colours, { tiles, marked }) {
  const taken = paintGround(pen, ground, view, colours, tiles);
  const at = { site: view.pixels(ground.sites), client: view.pixels(ground.clients) };
  const clients = scene.clientsByDemand.filter((client) => view.sees(at.client[client]));
  const unused = at.site.filter((pixel, site) => scene.siteMarks[site] === "unused" && view.sees(pixel));
  for (const pixel of unused) MARKS.unused(pen, pixel, unused.length > MOST_UNUSED ? 0.8 : 3, null, colours);
  paintLinks(pen, scene, at, clients);
  for (const client of clients) {
    const colour = scene.colours.get(scene.plan.assignment[client]);
    MARKS[scene.clientMarks[client]](pen, at.client[client], scene.radii[client], colour, colours);
  }
  const paintSite = (mark, site) => at.site[site] && MARKS[mark](pen, at.site[site], scene.siteRadius, scene.colours.get(site), colours);
  for (const site of [...scene.sitesByDemand].reverse()) paintSite(scene.siteMarks[site], site);
  for (const site of scene.full) paintSite("full", site);
  if (marked && at[marked.place][marked.row]) {
    Object.assign(pen, { strokeStyle: colours.alarm, lineWidth: 2.5 });
    ring(pen, at[marked.place][marked.row], 16);
    pen.stroke();
  }
  paintNames(pen, scene, at, view, colours, taken);
}


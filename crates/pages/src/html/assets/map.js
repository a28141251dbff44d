// The map on a screen: its buttons, its legend, and the details of a place.

/** In pixels: how near a click must be to a place, and the height of the tallest map. */
const [CLICK_REACH, TALLEST_MAP] = [14, 680];

/** Marks are smaller on a narrow map. */
const crowdingAt = (width) => clamp(width / 700, 0.65, 1);

/** All that the tables say of a place. */
function detailList(tables, { place, row }) {
  const columns = tables.filter((table) => table?.place === place).flatMap((table) => table.columns);
  const known = new Map(columns.filter(({ cells }) => cells[row] !== null).map((column) => [column.name, column]));
  return definitions([...known.values()].map((column) => [headingOf(column), columnFormat(column)(column.cells[row])]));
}

/** The nearest place within reach of a pixel. An open site lies on top of clients, and they on top of other sites. */
function placeAt([x, y], ground, scene, view) {
  const at = { site: view.pixels(ground.sites), client: view.pixels(ground.clients) };
  const layers = [["site", scene.sitesByDemand, 5], ["client", at.client.keys(), 1], ["site", at.site.keys(), 0]];
  let [nearest, least] = [null, CLICK_REACH];
  for (const [place, rows, lead] of layers) {
    for (const row of rows) {
      const distance = at[place][row] ? Math.hypot(at[place][row][0] - x, at[place][row][1] - y) - lead : Infinity;
      if (distance < least) [nearest, least] = [{ place, row }, distance];
    }
  }
  return nearest;
}

/** A note on the open sites and the clients that have no position, if there are any. */
function undrawnNote(ground, plan) {
  const count = plan.open.filter((site) => !ground.sites[site]).length + ground.clients.filter((at) => !at).length;
  return count && note(`The map leaves out ${PLAIN.format(count)} ${count === 1 ? "place" : "places"} without coordinates.`);
}

function createMap(report) {
  const ground = report.map;
  let [camera, scene, marked, isDue] = [HOME, null, null, false];
  /** The button of a table that has opened the details. It gets the focus back when they close. */
  let opener = null;
  const tiles = ground.tiles && tileLayer(ground, () => look(camera));
  const canvas = html("canvas", { class: "plan", tabindex: 0, role: "img", "aria-label": "Map of the plan" });
  const size = () => [canvas.clientWidth, canvas.clientHeight];
  const gestures = listenForGestures(canvas, {
    move: (from, to, factor) => look(moved(ground, camera, size(), from, to, factor)),
    pick: (pixel) => mark(placeAt(pixel, ground, scene, viewOf(ground, camera, size()))),
    home: () => look(HOME),
  });
  const button = (text, name, click) => html("button", { title: name, "aria-label": name, click }, text);
  const buttons = html("div", { class: "zoom" },
    button("+", "Zoom in", () => gestures.zoom(2)),
    button("−", "Zoom out", () => gestures.zoom(0.5)),
    button("⌂", "Show all", () => look(HOME)));
  const [details, key] = [html("div", { class: "details", hidden: "", "aria-live": "polite" }), html("div", {})];
  const element = section("map", "Map", buttons,
    html("div", { class: "map", keydown: (event) => event.key === "Escape" && close() }, canvas, details),
    key,
    tiles && html("div", { class: "controls" }, tiles.element),
    html("p", { class: "note for-mouse" }, "Click a place for its details. Drag to move, and zoom with Ctrl and the wheel. The arrow keys, + and − work too."),
    html("p", { class: "note for-touch" }, "Tap a place for its details. Move and zoom with two fingers."));
  element.classList.add("screen");

  function draw() {
    isDue = false;
    if (!scene || !canvas.clientWidth) return;
    canvas.style.height = `${mapHeight(ground, canvas.clientWidth, Math.min(TALLEST_MAP, 0.85 * innerHeight))}px`;
    const view = viewOf(ground, camera, size());
    paint(penFor(canvas, size(), devicePixelRatio), ground, scene, view, palette(), { tiles, marked });
  }

  /** Many moves in a row are drawn once. */
  function look(next) {
    camera = next;
    if (!isDue) setTimeout(draw);
    isDue = true;
  }

  function mark(chosen) {
    marked = chosen;
    details.hidden = !marked;
    const tables = [scene.plan.sites, scene.plan.clients, report.alternatives];
    if (marked) details.replaceChildren(button("×", "Close the details", close), detailList(tables, marked));
    look(camera);
  }

  function close() {
    mark(null);
    (opener?.isConnected ? opener : canvas).focus({ preventScroll: !opener });
    opener = null;
  }

  new ResizeObserver(() => look(camera)).observe(canvas);
  return {
    element,
    tiles,
    show(plan) {
      element.hidden = !plan;
      scene = plan && sceneOf(plan, report, crowdingAt(innerWidth));
      if (!scene) return;
      key.replaceChildren(legend(scene, report, palette()), undrawnNote(ground, plan) || "");
      mark(marked);
    },
    visit(place, row) {
      // Only a reader with a keyboard needs to be taken back.
      opener = document.querySelector("td :focus-visible");
      mark({ place, row });
      const centre = (place === "site" ? ground.sites : ground.clients)[row];
      if (camera.zoom > 1 && centre) look({ ...camera, centre });
      details.firstChild.focus({ preventScroll: true });
      canvas.parentNode.scrollIntoView({ block: "nearest" });
    },
  };
}


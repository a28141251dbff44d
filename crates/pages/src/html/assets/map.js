// The map: where places lie, zooming and panning, and the details of a place.

const KILOMETRES_PER_DEGREE = 111.195;
const MAP_MARGIN = 36;
const MOST_ZOOM = 1e5;
/** In pixels: how near a click must be to a place, and how far it may slip before it is a drag. */
const [REACH, SLIP] = [12, 4];

const isPlaced = ([x]) => !Number.isNaN(x);

/**
 * The globe is cut at its widest empty stretch, and is true to scale at the middle latitude.
 * A place without a position gets one that is no number, which is never seen, drawn or clicked.
 */
function flatten({ is_globe, ...given }) {
  const [sites, clients] = [given.sites, given.clients].map((points) => points.map((point) => point ?? [NaN, NaN]));
  if (!is_globe) return { site: sites, client: clients };
  const [all, turn] = [sites.concat(clients).filter(isPlaced), (degrees) => ((degrees % 360) + 360) % 360];
  const longitudes = all.map(([x]) => turn(x)).sort((a, b) => a - b);
  const gaps = longitudes.map((x, place) => x - (longitudes[place - 1] ?? longitudes.at(-1) - 360));
  const west = longitudes[gaps.indexOf(extent(gaps)[1])] - 1e-6;
  const [south, north] = extent(all.map(([, y]) => y));
  const squeeze = Math.max(0.05, Math.cos(((south + north) * Math.PI) / 360));
  const flat = ([x, y]) => [turn(x - west) * squeeze * KILOMETRES_PER_DEGREE, y * KILOMETRES_PER_DEGREE];
  return { site: sites.map(flat), client: clients.map(flat) };
}

/** All that the tables say of a place. */
function detailList(tables, { place, row }) {
  const columns = tables.filter((table) => table?.place === place).flatMap((table) => table.columns);
  const known = new Map(columns.filter(({ cells }) => cells[row] !== null).map((column) => [column.name, column]));
  return html("dl", {}, [...known.values()].map(({ name, is_numeric, cells }) =>
    [html("dt", {}, name), html("dd", { title: cells[row] }, is_numeric ? rounded(cells[row]) : cells[row])]));
}

function legend({ plan, closes }, within) {
  return [
    "■ open site",
    "● client, coloured by its site and sized by demand",
    "grey: closed site",
    plan.assignment.includes(null) && "black: unserved",
    plan.beyond.length && `red ring: beyond ${rounded(within)}`,
    closes.length && "red square: open today, and closes",
  ].filter(Boolean).join("  ·  ");
}

function createMap(report) {
  const places = flatten(report.map);
  const placed = places.site.concat(places.client).filter(isPlaced);
  const extents = [0, 1].map((axis) => extent(placed.map((point) => point[axis])));
  const home = () => ({ zoom: 1, centre: extents.map(([low, high]) => (low + high) / 2) });
  let [camera, scene, marked, drag, isDue] = [home(), null, null, null, false];

  const canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": "Map of the plan" });
  const [details, key] = [html("div", { class: "details", hidden: "", "aria-live": "polite" }), note(" ")];
  const button = (text, name, click) => html("button", { title: name, "aria-label": name, click }, text);
  const element = section("map", "Map",
    html("div", { class: "map" }, canvas, details, html("div", { class: "zoom" },
      button("+", "Zoom in", () => zoom(2)),
      button("−", "Zoom out", () => zoom(0.5)),
      button("⌂", "Show all", () => look(home())))),
    key, note("Click a place for its details, and drag to pan. After a click on the map, the wheel zooms."));

  const size = () => [canvas.clientWidth, canvas.clientHeight];
  const fromMiddle = (event) => [event.offsetX - size()[0] / 2, event.offsetY - size()[1] / 2];

  function scale() {
    const fits = extents.map(([low, high], axis) => Math.max(1, size()[axis] - 2 * MAP_MARGIN) / (high - low));
    return camera.zoom * (Number.isFinite(Math.min(...fits)) ? Math.min(...fits) : 1);
  }

  function pixels() {
    const [[width, height], factor, [x0, y0]] = [size(), scale(), camera.centre];
    const pixel = ([x, y]) => [width / 2 + (x - x0) * factor, height / 2 - (y - y0) * factor];
    return { site: places.site.map(pixel), client: places.client.map(pixel) };
  }

  function draw() {
    isDue = false;
    if (!scene) return;
    [canvas.width, canvas.height] = size().map((side) => side * devicePixelRatio);
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    paint(pen, scene, pixels(), size(), marked);
    paintScale(pen, size()[1], 1 / scale(), report.map.is_globe ? " km" : "");
  }

  /** Many moves in a row are drawn once. */
  function look(change) {
    camera = { ...camera, ...change };
    if (!isDue) setTimeout(draw);
    isDue = true;
  }

  const pan = (x, y) => look({ centre: [camera.centre[0] - x / scale(), camera.centre[1] + y / scale()] });

  /** Keeps still what lies at this offset from the middle. */
  function zoom(factor, [x, y] = [0, 0]) {
    pan(-x, -y);
    look({ zoom: Math.min(MOST_ZOOM, Math.max(0.5, camera.zoom * factor)) });
    pan(x, y);
  }

  function mark(chosen) {
    marked = chosen;
    details.hidden = !marked;
    const tables = [scene.plan.sites, scene.plan.clients, report.alternatives];
    if (marked) details.replaceChildren(detailList(tables, marked));
    look({});
  }

  /** The nearest place within reach. An open site lies on top of clients, and they on top of closed sites. */
  function placeAt({ offsetX, offsetY }) {
    const at = pixels();
    const layers = [["site", scene.plan.open, 5], ["client", at.client.keys(), 1], ["site", at.site.keys(), 0]];
    let [nearest, least] = [null, REACH];
    for (const [place, rows, lead] of layers) {
      for (const row of rows) {
        const distance = Math.hypot(at[place][row][0] - offsetX, at[place][row][1] - offsetY) - lead;
        if (distance < least) [nearest, least] = [{ place, row }, distance];
      }
    }
    return nearest;
  }

  fill(canvas, {
    pointerdown(event) {
      drag = { x: event.clientX, y: event.clientY, way: 0 };
      if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    },
    pointermove({ clientX: x, clientY: y, buttons }) {
      if (!drag || !buttons) return;
      pan(x - drag.x, y - drag.y);
      drag = { x, y, way: drag.way + Math.hypot(x - drag.x, y - drag.y) };
    },
    click(event) {
      if (!(drag?.way > SLIP)) mark(placeAt(event));
      drag = null;
    },
    dblclick: (event) => zoom(2, fromMiddle(event)),
    wheel(event) {
      // A reader who is scrolling past the map keeps scrolling.
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), fromMiddle(event));
    },
    keydown(event) {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (!step) return;
      event.preventDefault();
      pan(...step);
    },
  }, []);
  new ResizeObserver(() => look({})).observe(canvas);

  return {
    element,
    show(plan) {
      element.hidden = !plan;
      scene = plan && sceneOf(plan, places, report.closes);
      if (!scene) return;
      key.textContent = legend(scene, report.within);
      mark(marked);
    },
    visit(place, row) {
      mark({ place, row });
      if (camera.zoom > 1 && isPlaced(places[place][row])) look({ centre: places[place][row] });
      element.scrollIntoView({ block: "nearest" });
    },
  };
}


// The marks of the map, and its legend, which is painted with the same functions. Shapes tell them apart in grey too.

function trace(pen, [x, y], corners) {
  pen.beginPath();
  for (const [across, down] of corners) pen.lineTo(x + across, y + down);
  pen.closePath();
}

function ring(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function cross(pen, [x, y], radius) {
  pen.beginPath();
  for (const way of [-1, 1]) {
    pen.moveTo(x - radius, y - way * radius);
    pen.lineTo(x + radius, y + way * radius);
  }
  pen.stroke();
}

function inked(pen, fillStyle, strokeStyle, lineWidth) {
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth });
  pen.fill();
  pen.stroke();
}

const square = (r) => [[-r, -r], [r, -r], [r, r], [-r, r]];

/** Each takes the pen, a pixel, a radius, the colour of the site, and the palette. */
const MARKS = {
  open(pen, at, radius, colour, { ink }) {
    trace(pen, at, square(radius));
    inked(pen, colour, ink, radius / 3.5);
  },
  new(pen, at, radius, colour, { ink }) {
    trace(pen, at, [[0, -1.5 * radius], [1.5 * radius, 0], [0, 1.5 * radius], [-1.5 * radius, 0]]);
    inked(pen, colour, ink, radius / 3.5);
  },
  closes(pen, at, radius, _, { land, alarm }) {
    trace(pen, at, square(radius));
    inked(pen, land, alarm, 1.6);
    cross(pen, at, radius);
  },
  full(pen, at, radius, _, { ink }) {
    ring(pen, at, 1.5 * radius + 2);
    Object.assign(pen, { strokeStyle: ink, lineWidth: 1.5 });
    pen.stroke();
  },
  unused(pen, [x, y], radius, _, { soft }) {
    Object.assign(pen, { strokeStyle: soft, lineWidth: 0.8 });
    pen.strokeRect(x - radius, y - radius, 2 * radius, 2 * radius);
  },
  client(pen, at, radius, colour) {
    ring(pen, at, radius);
    pen.fillStyle = `${colour}c0`;
    pen.fill();
  },
  beyond(pen, at, radius, _, { land, alarm }) {
    ring(pen, at, radius);
    inked(pen, land, alarm, 1);
  },
  unserved(pen, at, radius, _, { ink }) {
    Object.assign(pen, { strokeStyle: ink, lineWidth: 1.4 });
    cross(pen, at, Math.max(2, 0.8 * radius));
  },
  shared(pen, [x, y], radius, colour) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: 2 });
    pen.setLineDash([5, 3]);
    pen.beginPath();
    pen.moveTo(x - 2 * radius, y);
    pen.lineTo(x + 2 * radius, y);
    pen.stroke();
  },
};

/** Sizes a canvas to so many pixels of the page, each of `sharpness` dots a side, and returns its pen. */
function penFor(canvas, size, sharpness) {
  [canvas.width, canvas.height] = size.map((side) => Math.round(side * sharpness));
  const pen = canvas.getContext("2d");
  pen.scale(sharpness, sharpness);
  return pen;
}

/** The marks that a scene has, each with its meaning. */
function legend(scene, { today, within, map }, colours) {
  const meanings = {
    open: today ? "kept site" : "open site",
    new: "new site",
    closes: "site that closes",
    full: "full site",
    unused: "site not chosen",
    client: "client, in its site's colour and sized by demand",
    shared: "share of a client",
    beyond: `beyond ${within?.[1]}`,
    unserved: "unserved",
  };
  return html("ul", { class: "legend" }, Object.keys(meanings).filter((mark) => scene.marks.has(mark)).map((mark) => {
    const swatch = html("canvas", { "aria-hidden": "true" });
    MARKS[mark](penFor(swatch, [22, 22], 3), [11, 11], mark === "unused" ? 3 : 5, map.colours[0], colours);
    return html("li", {}, swatch, meanings[mark]);
  }));
}


// What lies under a plan: land, tiles, the background, the graticule and the scale.

/** In pixels: the least distance between two lines of the graticule. */
const GRATICULE = 90;
/** In kilometres for each pixel: at a finer scale than this, the rough outlines of countries would mislead. */
const FINEST_LAND = 0.06;
/** A scale that varies by more than this share says where it holds. */
const SCALE_SPREAD = 0.25;
const FONT = "system-ui, sans-serif";

/** Reads a table of pairs, in which the entries at `from` rise or fall steadily, between its two nearest rows. */
function interpolate(pairs, value, from) {
  const way = Math.sign(pairs.at(-1)[from] - pairs[0][from]);
  const found = pairs.findIndex((pair) => way * (pair[from] - value) >= 0);
  const next = found < 0 ? pairs.length - 1 : Math.max(1, found);
  const [a, b, to] = [pairs[next - 1], pairs[next], 1 - from];
  return a[to] + ((value - a[from]) / (b[from] - a[from])) * (b[to] - a[to]);
}

/** The distance that a pixel in the middle of the view stands for: in kilometres on the globe. */
function resolution({ axes, globe }, view) {
  const [north, south] = [-0.5, 0.5].map((pixels) => interpolate(axes[1], view.centre[1] + pixels / view.scale, 0));
  return Math.abs(north - south) * (globe?.kilometres_per_degree ?? 1);
}

/** A longitude or a latitude, as in "8°W". */
function degrees(value, axis) {
  const turned = value - 360 * Math.round(value / 360);
  return `${PLAIN.format(Math.abs(turned))}°${turned ? ["EW", "NS"][axis][+(turned < 0)] : ""}`;
}

/** Returns the boxes of its numbers, which names must keep clear of. */
function paintGraticule(pen, { axes, globe }, view, colours) {
  const [[width, height], boxes] = [view.size, []];
  pen.font = `11px ${FONT}`;
  for (const axis of [0, 1]) {
    const [low, high] = extent([[0, 0], view.size].map((corner) => interpolate(axes[axis], view.point(corner)[axis], 0)));
    const step = roundStep(((high - low) * GRATICULE) / view.size[axis]);
    for (let line = 0; line < 40; line++) {
      const value = (Math.ceil(low / step) + line) * step + 0;
      if (!(value < high) || (globe && axis === 1 && Math.abs(value) > 85)) continue;
      const at = view.pixel(Array(2).fill(interpolate(axes[axis], value, 1)))[axis];
      pen.fillStyle = `${colours.soft}28`;
      pen.fillRect(...(axis ? [0, Math.round(at), width, 1] : [Math.round(at), 0, 1, height]));
      pen.fillStyle = colours.soft;
      const name = globe ? degrees(value, axis) : PLAIN.format(value);
      const [x, y, length] = [...(axis ? [4, at - 4] : [at + 4, height - 5]), pen.measureText(name).width];
      if (x + length > width || y < 12 || (axis && at > height - 16)) continue;
      pen.fillText(name, x, y);
      boxes.push([x, y - 10, x + length, y + 2]);
    }
  }
  return boxes;
}

/** " at 50°N", if the scale differs much between the top of the view and its bottom. */
function whereScaleHolds(ground, view) {
  const [top, bottom] = [0, view.size[1]].map((y) => resolution(ground, { ...view, centre: view.point([0, y]) }));
  const latitude = Math.round(interpolate(ground.axes[1], view.centre[1], 0));
  return Math.abs(Math.log(top / bottom)) < SCALE_SPREAD ? "" : ` at ${degrees(latitude, 1)}`;
}

/** Returns its box. */
function paintScale(pen, ground, view, colours) {
  const perPixel = resolution(ground, view);
  const distance = roundStep(45 * perPixel);
  const [length, right, bottom] = [distance / perPixel, view.size[0] - 12, view.size[1] - 22];
  Object.assign(pen, { font: `12px ${FONT}`, fillStyle: colours.ink, textAlign: "right" });
  pen.fillRect(right - length, bottom, length, 2);
  const name = PLAIN.format(distance) + (ground.globe ? ` km${whereScaleHolds(ground, view)}` : "");
  pen.fillText(name, right, bottom - 5);
  pen.textAlign = "left";
  return [right - Math.max(length, pen.measureText(name).width), bottom - 18, right, bottom + 4];
}

/** Returns the boxes of what it has written. */
function paintGround(pen, ground, view, colours, tiles) {
  ground.paths ??= [ground.land, ground.background].map((data) => new Path2D(data));
  const onDrawing = (strokeStyle, paint) => {
    pen.save();
    pen.transform(view.scale, 0, 0, view.scale, ...view.pixel([0, 0]));
    Object.assign(pen, { strokeStyle, fillStyle: colours.land, lineWidth: 0.8 / view.scale });
    paint(...ground.paths);
    pen.restore();
  };
  const hasLand = ground.land && resolution(ground, view) > FINEST_LAND;
  Object.assign(pen, { fillStyle: hasLand ? colours.sea : colours.land, lineJoin: "round" });
  // In print, Chromium shows a little of what lies beyond the canvas.
  pen.fillRect(0, 0, ...view.size.map((side) => 1.1 * side));
  if (hasLand) onDrawing(colours.border, (land) => [pen.fill(land), pen.stroke(land)]);
  if (tiles?.paint(pen, view)) {
    // A veil lets the plan stand out, in either theme.
    pen.fillStyle = colours.land + (colours === PALETTES.dark ? "b0" : "50");
    pen.fillRect(0, 0, ...view.size);
    Object.assign(pen, { font: `11px ${FONT}`, fillStyle: colours.ink });
    pen.fillText(tiles.credit, 6, 14);
  }
  onDrawing(colours.line, (_, background) => pen.stroke(background));
  return [...paintGraticule(pen, ground, view, colours), paintScale(pen, ground, view, colours)];
}


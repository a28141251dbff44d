// What part of the drawing is in view. The places come projected, so a view only shifts and scales them.

const MAP_MARGIN = 36;
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 4096];
const HOME = { zoom: 1, centre: [0, 0] };

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** The height that suits the places at this width, within limits. */
function mapHeight({ size: [across, down] }, width, most) {
  const fitting = ((width - 2 * MAP_MARGIN) * down) / across + 2 * MAP_MARGIN;
  return Math.round(clamp(Number.isNaN(fitting) ? 0 : fitting, Math.max(Math.min(300, most), 0.45 * width), Math.max(most, 0.45 * width)));
}

/** A view of so many pixels, with the ways from the drawing to its pixels and back. */
function viewOf(ground, { zoom, centre }, size) {
  const fits = size.map((pixels, axis) => Math.max(1, pixels - 2 * MAP_MARGIN) / (ground.size[axis] || 1));
  const scale = zoom * Math.min(...fits, Math.max(...size) / ground.side);
  const pixel = ([x, y]) => [size[0] / 2 + (x - centre[0]) * scale, size[1] / 2 + (y - centre[1]) * scale];
  const point = ([x, y]) => [centre[0] + (x - size[0] / 2) / scale, centre[1] + (y - size[1] / 2) / scale];
  const sees = (at) => at !== null && at[0] > -20 && at[1] > -20 && at[0] < size[0] + 20 && at[1] < size[1] + 20;
  const pixels = (points) => points.map((at) => at && pixel(at));
  return { size, scale, centre, pixel, point, sees, pixels };
}

/** The camera after the pixel `from` has been moved to `to`, and the view scaled about it. It stays over the places. */
function moved(ground, camera, size, from, to, factor) {
  const held = viewOf(ground, camera, size).point(from);
  const zoom = clamp(camera.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
  const there = viewOf(ground, { ...camera, zoom }, size).point(to);
  const centre = camera.centre.map((value, axis) => value + held[axis] - there[axis]);
  return { zoom, centre: centre.map((value) => clamp(value, -ground.side / 2, ground.side / 2)) };
}


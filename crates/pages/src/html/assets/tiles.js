// Map tiles. Nothing is asked for until the reader turns them on.

const TILE_PIXELS = 256;
const DEEPEST_LEVEL = 18;
/** Beyond so many tiles the earliest are forgotten. */
const MOST_TILES = 400;

/** `changed` is called when a tile has come or failed, and when the layer is turned on or off. */
function tileLayer({ tiles, globe }, changed) {
  const images = new Map();
  const box = html("input", { type: "checkbox", change: changed });
  const failure = html("span", { class: "failure", hidden: "" }, " Some could not be loaded.");

  function image(z, x, y) {
    const values = { z, x, y, "-y": 2 ** z - 1 - y };
    const address = tiles.template.replace(/\{(z|x|y|-y)\}/g, (_, name) => values[name]);
    if (!images.has(address)) {
      if (images.size >= MOST_TILES) images.delete(images.keys().next().value);
      images.set(address, html("img", { load: changed, error: () => (failure.hidden = false), src: address }));
    }
    return images.get(address);
  }

  /** Returns whether any tile was there to paint. */
  function paint(pen, view) {
    if (!box.checked) return false;
    const level = clamp(Math.round(Math.log2((globe.side * view.scale) / TILE_PIXELS)), 0, DEEPEST_LEVEL);
    const [count, [left, top]] = [2 ** level, view.pixel(globe.corner)];
    const side = (globe.side * view.scale) / count;
    let isPainted = false;
    for (let y = Math.max(0, Math.floor(-top / side)); y < count && top + y * side < view.size[1]; y++) {
      for (let x = Math.floor(-left / side); left + x * side < view.size[0]; x++) {
        const tile = image(level, ((x % count) + count) % count, y);
        if (!tile.complete || !tile.naturalWidth) continue;
        pen.drawImage(tile, left + x * side, top + y * side, side + 0.5, side + 0.5);
        isPainted = true;
      }
    }
    return isPainted;
  }

  const host = tiles.origin.split("://")[1];
  return { paint, credit: `Tiles: ${host}`, element: html("label", { class: "tiles" }, box, ` Load map tiles from ${host}`, failure) };
}


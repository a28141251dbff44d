// Names on the map: sites first, then the largest places in view, none over another.

const LONGEST_NAME = 24;
/** The map has at most one name of a site, and one of a client, for so many of its pixels. */
const [SITE_ROOM, CLIENT_ROOM] = [6000, 30000];
/** So many of the busiest sites may have their names at the end of a line. */
const LED_NAMES = 6;
/** Of so few clients in view, all are named that have room. */
const FEW_CLIENTS = 40;
const SEGMENTER = Intl.Segmenter && new Intl.Segmenter("en");

/** A long name is cut between characters as a reader sees them. Without a way to find those, it stays whole. */
function shortened(name) {
  const characters = SEGMENTER && name.length > LONGEST_NAME ? [...SEGMENTER.segment(name)] : [];
  if (characters.length <= LONGEST_NAME) return name;
  return `${name.slice(0, characters[LONGEST_NAME].index)}…`;
}

const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

const around = ([x, y], reach) => [x - reach, y - reach, x + reach, y + reach];

/** The ways from a mark to its name, best first. */
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];

/**
 * Writes a name where it covers nothing that is `taken` or `spared`, at the first of the `gaps` from its mark that has room.
 * A line leads to a name that is further off than the first. Returns whether it is written.
 */
function writeName(pen, name, [x, y], gaps, taken, [width, height], spared = []) {
  const length = pen.measureText(name).width;
  const isInside = ([left, top, right, bottom]) => left > 1 && top > 1 && right < width - 1 && bottom < height - 1;
  for (const gap of gaps) {
    for (const [across, down] of SIDES) {
      const [endX, endY] = [x + across * gap, y + down * gap];
      const [left, top] = [endX + ((across - 1) * length) / 2, endY + (down - 1) * 7];
      const box = [left, top, left + length, top + 14];
      if (!isInside(box) || [taken, spared].some((boxes) => boxes.some((other) => overlap(box, other)))) continue;
      if (gap > gaps[0]) {
        paintLeader(pen, [x, y], [endX, endY]);
        // No later name may hide the line.
        for (let way = gaps[0]; way < gap; way += 6) taken.push(around([x + across * way, y + down * way], 2));
      }
      pen.strokeText(name, left, top + 11);
      pen.fillText(name, left, top + 11);
      taken.push([left - 4, top - 2, left + length + 4, top + 16]);
      return true;
    }
  }
  return false;
}

function paintLeader(pen, from, to) {
  pen.save();
  Object.assign(pen, { strokeStyle: pen.fillStyle, lineWidth: 0.8 });
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
  pen.restore();
}

function paintNames(pen, scene, at, view, colours, taken) {
  const [area, reach] = [view.size[0] * view.size[1], 1.5 * scene.siteRadius + (scene.full.length ? 2 : 0)];
  const sites = scene.sitesByDemand.filter((site) => view.sees(at.site[site]));
  for (const site of sites) taken.push(around(at.site[site], reach));
  const clients = scene.clientsByDemand.filter((client) => view.sees(at.client[client]));
  // Among few clients, one that a name hides would be missed.
  const dots = clients.length > FEW_CLIENTS ? [] : clients.map((client) => around(at.client[client], 2));
  const write = (...name) => writeName(pen, ...name, taken, view.size, dots) || writeName(pen, ...name, taken, view.size);
  Object.assign(pen, { font: `600 12px ${FONT}`, fillStyle: colours.ink, strokeStyle: colours.land, lineWidth: 3 });
  sites.slice(0, area / SITE_ROOM).forEach((site, rank) => {
    const remark = scene.fullness?.[site] ? `, ${sharePercent(scene.fullness[site])} full` : "";
    const gaps = (rank < LED_NAMES ? [2, 16, 32, 56] : [2]).map((gap) => reach + gap);
    write(shortened(scene.siteNames[site]) + remark, at.site[site], gaps);
  });

  pen.font = `12px ${FONT}`;
  const sitePixels = new Set(sites.map((site) => String(at.site[site])));
  const most = clients.length <= FEW_CLIENTS ? FEW_CLIENTS : Math.max(8, area / CLIENT_ROOM);
  let written = 0;
  for (const client of clients.slice(0, 3 * most)) {
    // Among many, a number tells nobody where they are.
    const name = scene.clientNames[client];
    if (sitePixels.has(String(at.client[client])) || (clients.length > most && !/\p{L}/u.test(name))) continue;
    written += write(shortened(name), at.client[client], [scene.radii[client] + 3]);
    if (written >= most) break;
  }
}


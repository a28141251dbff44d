// Uses the page as a reader would, and measures what it shows.

const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("securitypolicyviolation", (event) => errors.push(`it asks for ${event.blockedURI}`));

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const textsOf = (selector) => all(selector).map((node) => node.textContent);
const columnPlace = (table, name) => textsOf(`#${table} th`).indexOf(name);
const shownColumn = (table, name) => textsOf(`#${table} tbody td:nth-child(${columnPlace(table, name) + 1})`);
const sortOn = (table, name) => all(`#${table} th button`)[columnPlace(table, name)].click();
const nextFrame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
const settle = () => nextFrame().then(nextFrame);
const picture = () => settle().then(() => one(".plan").toDataURL());

function same(found, expected) {
  const [a, b] = [found, expected].map((value) => JSON.stringify(value));
  if (a !== b) throw new Error(`found ${a}, expected ${b}`);
}

function between(low, found, high) {
  if (!(low <= found && found <= high)) throw new Error(`found ${found}, expected ${low} to ${high}`);
}

async function until(isDone) {
  for (let frames = 0; !isDone(); frames++) {
    if (frames > 2000) throw new Error(`never came true: ${isDone}`);
    await nextFrame();
  }
}

/** Types into a table's search, and returns the first cell of each row that it finds. */
function searchFor(table, text) {
  one(`#${table} [type=search]`).value = text;
  one(`#${table} [type=search]`).dispatchEvent(new Event("input"));
  return textsOf(`#${table} tbody td:first-child`);
}

/** An event so many pixels from the left of the map, half way down. */
function onMap(type, x, more = {}) {
  const box = one(".plan").getBoundingClientRect();
  const at = { clientX: box.left + x, clientY: box.top + box.height / 2, bubbles: true, ...more };
  one(".plan").dispatchEvent(new (type === "wheel" ? WheelEvent : PointerEvent)(type, at));
}

function detailsAt(x) {
  onMap("click", x);
  return one(".details").hidden ? [] : textsOf(".details dd");
}

// A canvas keeps no text, so each is noted on its pen. A new width clears the canvas, and begins a new list.
const { fillText, scale } = CanvasRenderingContext2D.prototype;
Object.assign(CanvasRenderingContext2D.prototype, {
  scale(...factors) {
    this.texts = [];
    scale.apply(this, factors);
  },
  fillText(text, x, y) {
    const { actualBoundingBoxLeft, actualBoundingBoxRight, actualBoundingBoxAscent, actualBoundingBoxDescent } = this.measureText(text);
    const box = [x - actualBoundingBoxLeft, y - actualBoundingBoxAscent, x + actualBoundingBoxRight, y + actualBoundingBoxDescent];
    this.texts.push({ text, x, y, box, size: Number(this.font.match(/([\d.]+)px/)[1]) });
    fillText.call(this, text, x, y);
  },
});
const mapTexts = (map = ".plan") => one(map).getContext("2d").texts;
const mapText = (text, map) => mapTexts(map).find((it) => it.text === text);

/** The pairs of texts on a map that cover each other. */
function overlappingTexts(map) {
  const covers = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
  const texts = mapTexts(map);
  return texts.flatMap((a, place) => texts.slice(0, place).filter((b) => covers(a.box, b.box)).map((b) => [a.text, b.text]));
}

/** As it is shown: the length of a degree of longitude over that of one of latitude, around 50°N. */
function mapProportion(map = ".plan") {
  const perDegree = (letter, axis) => {
    const lines = mapTexts(map).filter(({ text }) => new RegExp(`^[\\d.]+°${letter}$`).test(text));
    return Math.abs((lines.at(-1)[axis] - lines[0][axis]) / (parseFloat(lines.at(-1).text) - parseFloat(lines[0].text)));
  };
  const { clientWidth, clientHeight, width, height } = one(map);
  return (perDegree("E", "x") * clientWidth) / width / ((perDegree("N", "y") * clientHeight) / height);
}

const isShown = (element) => element.checkVisibility({ visibilityProperty: true });

/** In pixels as they are shown, the size of the smallest text of the page and of its charts. */
function smallestText() {
  const hasText = (element) => [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  const size = (element) => parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);
  return Math.min(...all("main :not(title)").filter(isShown).filter(hasText).map(size));
}

/** The text of each cell that is cut short, or that passes this right edge. */
function clippedCells(edge) {
  const isClipped = (cell) => cell.scrollWidth > cell.clientWidth + 1 || cell.getBoundingClientRect().right > edge + 1;
  return all("th, td, dd").filter(isShown).filter(isClipped).map((cell) => cell.textContent);
}

async function drive(steps) {
  const result = await settle().then(steps);
  await settle();
  same(errors, []);
  return result;
}

// Uses the page as a reader would, and leaves the result in an attribute of the outermost document.

const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("securitypolicyviolation", (event) => errors.push(`it asks for ${event.blockedURI}`));

const one = (selector) => document.querySelector(selector);
const textsOf = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
const shownColumn = (table, name) =>
  textsOf(`#${table} td:nth-child(${textsOf(`#${table} th`).indexOf(name) + 1})`);
const sortOn = (table, name) =>
  document.querySelectorAll(`#${table} th button`)[textsOf(`#${table} th`).indexOf(name)].click();
const settle = () => new Promise((done) => setTimeout(done, 50));
const picture = () => settle().then(() => one("canvas").toDataURL());

function same(found, expected) {
  const [a, b] = [found, expected].map((value) => JSON.stringify(value));
  if (a !== b) throw new Error(`found ${a}, expected ${b}`);
}

/** An event so many pixels from the left of the map, half way down. */
function onMap(type, x, more = {}) {
  const box = one("canvas").getBoundingClientRect();
  const at = { clientX: box.left + x, clientY: box.top + box.height / 2, bubbles: true, ...more };
  one("canvas").dispatchEvent(new (type === "wheel" ? WheelEvent : PointerEvent)(type, at));
}

function detailsAt(x) {
  onMap("click", x);
  return one(".details").hidden ? [] : textsOf(".details dd");
}

function drive(steps) {
  addEventListener("load", async () => {
    await settle().then(steps).then(settle).catch((error) => errors.push(error.stack));
    top.document.documentElement.dataset.result = errors.join("; ") || "passed";
  });
}

// Moving the map by mouse, fingers and keys. One finger and a plain wheel are left to scroll the page.

/** In pixels: how far a click may slip before it is a drag, and how far an arrow key moves the map. */
const [SLIP, KEY_STEP] = [4, 60];

/** `move(from, to, factor)` takes a pixel to another and zooms about it. `pick` is given the pixel of a click. */
function listenForGestures(canvas, { move, pick, home }) {
  let [drag, pinch] = [null, null];
  const middle = () => [canvas.clientWidth / 2, canvas.clientHeight / 2];
  const zoomAt = (pixel, factor) => move(pixel, pixel, factor);
  const shift = (x, y) => move([0, 0], [x * KEY_STEP, y * KEY_STEP], 1);

  function pixelOf({ clientX, clientY }) {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  function followFingers(event) {
    const before = pinch;
    pinch = null;
    if (event.touches.length !== 2) return;
    if (event.cancelable) event.preventDefault();
    const [a, b] = [...event.touches].map(pixelOf);
    pinch = { at: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], span: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
    if (before) move(before.at, pinch.at, pinch.span / before.span);
  }

  const keys = {
    ArrowLeft: () => shift(1, 0),
    ArrowRight: () => shift(-1, 0),
    ArrowUp: () => shift(0, 1),
    ArrowDown: () => shift(0, -1),
    "+": () => zoomAt(middle(), 2),
    "=": () => zoomAt(middle(), 2),
    "-": () => zoomAt(middle(), 0.5),
    0: home,
  };
  fill(canvas, {
    touchstart: followFingers,
    touchmove: followFingers,
    touchend: followFingers,
    touchcancel: followFingers,
    pointerdown(event) {
      drag = event.pointerType === "touch" ? null : { at: pixelOf(event), way: 0 };
      if (drag && event.isTrusted) canvas.setPointerCapture(event.pointerId);
    },
    pointermove(event) {
      if (!drag || !event.buttons) return;
      const at = pixelOf(event);
      move(drag.at, at, 1);
      drag = { at, way: drag.way + Math.hypot(at[0] - drag.at[0], at[1] - drag.at[1]) };
    },
    click(event) {
      if (!(drag?.way > SLIP)) pick(pixelOf(event));
      drag = null;
    },
    dblclick: (event) => zoomAt(pixelOf(event), 2),
    wheel(event) {
      // A pinch on a touchpad comes as a wheel with Ctrl.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoomAt(pixelOf(event), 2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)));
    },
    keydown(event) {
      if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    },
  }, []);
  return { zoom: (factor) => zoomAt(middle(), factor) };
}


// Keeps a tap from landing on something that the person did not aim at.

const SETTLE_MS = 500;
const FINGER_PX = 32;

/** @type {WeakMap<Element, number>} */
const timeouts = new WeakMap();

/** @param {Element} element It takes no taps for a moment. */
export function steady(element) {
  const settle = () => element.classList.remove("steady");
  element.classList.add("steady");
  clearTimeout(timeouts.get(element));
  timeouts.set(element, setTimeout(settle, SETTLE_MS));
}

/**
 * Changes the page. A button that has just moved or appeared takes no tap for a moment.
 * @param {() => void} change
 */
export function steadily(change) {
  const places = () =>
    new Map([...document.querySelectorAll("button")].map((it) => [it, it.getBoundingClientRect()]));
  const before = places();
  change();
  for (const [button, { x, y }] of places()) {
    const old = before.get(button);
    if (!old || Math.hypot(old.x - x, old.y - y) >= FINGER_PX / 4) steady(button);
  }
}

/** After a tap on a button that is marked `data-once`, a second one there does nothing. */
export function ignoreDoubleTaps() {
  /** @type {MouseEvent | undefined} */
  let first;
  /** @param {MouseEvent} tap */
  function judge(tap) {
    // A keyboard clicks with no pointer.
    if (tap.detail === 0 || !(tap.target instanceof Element)) return;
    const isSecond =
      first &&
      tap.timeStamp - first.timeStamp < SETTLE_MS &&
      Math.hypot(tap.x - first.x, tap.y - first.y) < FINGER_PX;
    if (isSecond) {
      tap.preventDefault();
      tap.stopPropagation();
    } else {
      first = tap.target.closest("[data-once], .toast button") ? tap : undefined;
    }
  }
  document.addEventListener("click", judge, { capture: true });
}

// Redrawing that leaves alone what has not changed, so that typing and focus outlast it.

/** @import { Child } from "../ui/dom.js" */

/** @type {WeakMap<Node, string>} */
const keys = new WeakMap();

/**
 * An element stays on the page for as long as its key and those of its parents do. A button or a
 * form stays as it is, so its key must hold all that it was made from.
 * @template {Element} T
 * @param {unknown} key
 * @param {T} element
 */
export function keyed(key, element) {
  keys.set(element, JSON.stringify(key));
  return element;
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, children) {
  const old = new Map([...parent.children].map((child) => [keys.get(child), child]));
  old.delete(undefined);
  const wanted = children.flatMap((child) => {
    if (!child) return [];
    if (typeof child === "string") return [new Text(child)];
    const kept = old.get(keys.get(child));
    old.delete(keys.get(child));
    if (kept && !kept.matches("button, form")) patch(kept, [...child.childNodes]);
    return [kept ?? child];
  });
  const present = [...parent.childNodes];
  const focused = document.activeElement;
  const staying = new Set(wanted);
  for (const child of present) if (!staying.has(child)) child.remove();
  wanted.forEach((child, place) => {
    const there = parent.childNodes[place] ?? null;
    if (there !== child) parent.insertBefore(child, there);
  });
  // The focus goes along with what moved, or to a button in its place, as from Pause to Resume.
  const heir = focused?.isConnected ? focused : wanted[present.findIndex((it) => it === focused)];
  if (heir !== document.activeElement && heir instanceof HTMLElement)
    heir.focus({ preventScroll: true });
}

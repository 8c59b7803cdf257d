// The one way that anything gets onto the page. A string is always text, never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Child | Child[]} Children */
/** @typedef {Record<string, string | number | boolean | null | undefined | (() => unknown)>} Attributes */

/** @param {Children[]} children */
const present = (children) => children.flat().flatMap((child) => (child ? [child] : []));

/**
 * Makes an element. A function is a listener: `{ click: close }`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...Children} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name.startsWith("aria-") && typeof value === "boolean")
      element.setAttribute(name, String(value));
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {Element} element */
const identity = (element) =>
  element.getAttribute("data-key") ?? element.getAttribute("aria-label") ?? element.textContent;

/**
 * Replaces what an element holds, and keeps the focus on the same control.
 * @param {Element} parent
 * @param {...Children} children
 */
export function fill(parent, ...children) {
  const focused = document.activeElement;
  const wanted = focused && parent.contains(focused) ? identity(focused) : null;
  parent.replaceChildren(...present(children));
  if (!wanted) return;
  const controls = /** @type {HTMLElement[]} */ ([...parent.querySelectorAll("a, button, input")]);
  controls.find((control) => identity(control) === wanted)?.focus({ preventScroll: true });
}

/**
 * An address from a package, if it is a web page's and not a script.
 * @param {string | null | undefined} address
 */
export const webAddress = (address) =>
  address && /^https?:\/\//i.test(address) ? address : undefined;

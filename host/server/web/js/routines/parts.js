// What the forms are built from. A part gives back what it was given unless someone has changed it,
// so a save keeps every key that no field shows.

import { card, row } from "../ui/cards.js";
import { button, iconButton, toggle } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { steady } from "../ui/steady.js";

/** @import { Children } from "../ui/dom.js" */

/** @typedef {Record<string, any>} Keys A routine's, or those of one of its tables. */

/**
 * @typedef {object} Part
 * @property {Children} element
 * @property {() => Keys} keys What its fields say now. An undefined key is one to remove.
 * @property {() => string | false} [fault] Why it can't be saved.
 */

/** @type {(a: unknown, b: unknown) => boolean} */
export const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/**
 * @param {Keys} original
 * @param {Part[]} parts
 * @returns {Required<Part> & { element: HTMLElement }}
 */
export function together(original, parts) {
  const before = parts.map((part) => part.keys());
  const changes = () =>
    parts.map((part) => part.keys()).filter((now, at) => !isSame(now, before[at]));
  return {
    element: h("div", { class: "stack" }, ...parts.map(({ element }) => element)),
    keys: () => Object.assign({}, original, ...changes()),
    fault: () => parts.map((part) => part.fault?.()).find(Boolean) ?? false,
  };
}

/**
 * A change made by a tap counts as typing does, so that a stray tap no longer closes the sheet.
 * @param {HTMLElement} element
 */
const noteEdit = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

/**
 * Tables that can be added and removed.
 * @param {object} list
 * @param {string} list.key
 * @param {string} list.legend
 * @param {string} list.noun
 * @param {Keys[]} list.tables
 * @param {(table: Keys, number: number) => Part} list.edit It is given `{}` for a new one.
 * @param {string} [list.more] What the button that adds one says.
 * @returns {Part}
 */
export function tableList({ key, legend, noun, tables, edit, more = `Add a ${noun}` }) {
  /** @type {Set<() => Keys>} */
  const readers = new Set();
  const rows = h("div", { class: `stack tight list-of-${key}` });
  let made = 0;

  /** @param {Keys} table */
  function add(table) {
    const part = edit(table, ++made);
    const before = part.keys();
    const isKept = () => Object.keys(table).length > 0 && isSame(part.keys(), before);
    const read = () => (isKept() ? table : part.keys());
    const remove = iconButton("close", `Remove ${noun} ${made}`, () => {
      readers.delete(read);
      element.remove();
      steady(rows);
      noteEdit(rows);
    });
    const element = h(
      "div",
      { class: "table", role: "group", "aria-label": `${legend} ${made}` },
      h("div", { class: "stack tight" }, part.element),
      remove,
    );
    readers.add(read);
    rows.append(element);
    return element;
  }

  function addNew() {
    /** @type {HTMLElement | null} */ (add({}).querySelector("input, select"))?.focus();
    noteEdit(rows);
  }

  tables.forEach(add);
  return {
    element: h(
      "div",
      { class: "stack tight" },
      h("h3", {}, legend),
      rows,
      button(more, addNew, "plain small another"),
    ),
    keys() {
      const all = [...readers].map((read) => read()).filter((table) => !isSame(table, {}));
      return { [key]: all.length > 0 ? all : undefined };
    },
  };
}

/**
 * @param {Keys} keys
 * @param {{ key: string, title: string, detail?: string, usually?: boolean }} flag
 * @returns {Part & { element: HTMLElement }}
 */
export function flag(keys, { key, title, detail, usually = false }) {
  let isOn = keys[key] ?? usually;
  const control = toggle(title, isOn, (now) => {
    isOn = now;
    noteEdit(control);
  });
  return {
    element: card(row({ title, detail, controls: control })),
    keys: () => ({ [key]: isOn === usually ? undefined : isOn }),
  };
}

/** @param {{ value: string }} box */
export const textOf = (box) => box.value.trim() || undefined;

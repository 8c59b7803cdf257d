// The pieces that screens are laid out from.

import { action } from "./controls.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

/** @import { Children } from "./dom.js" */
/** @import { IconName } from "./icons.js" */

/**
 * @param {string} title
 * @param {Children} content
 * @param {Children} [beside] A control beside the heading.
 */
export const section = (title, content, beside) =>
  h("section", {}, h("div", { class: "section-head" }, h("h2", {}, title), beside), content);

/** @param {...Children} rows */
export const card = (...rows) => h("div", { class: "card" }, ...rows);

/**
 * @typedef {object} Row
 * @property {string} title
 * @property {Children} [detail]
 * @property {IconName} [icon]
 * @property {Children} [note] Shown at the end of the row.
 * @property {string | (() => unknown)} [open] Where a tap leads, or what it does.
 * @property {Children} [controls] Controls of its own, after the part that can be tapped.
 */

/** @param {Row} row */
export function row({ title, detail, icon: name, note, open, controls }) {
  const content = [
    name && h("span", { class: "emblem" }, icon(name)),
    h(
      "span",
      { class: "lines" },
      h("span", { class: "title" }, title),
      detail && h("span", { class: "detail" }, detail),
    ),
    note && h("span", { class: "note" }, note),
    open && !controls && icon("forward"),
  ];
  const attributes = { class: "row-main", "data-key": title };
  let main;
  if (typeof open === "string") main = h("a", { ...attributes, href: open }, content);
  else if (open) main = action(attributes, open, content);
  else main = h("div", attributes, content);
  return h("div", { class: "row" }, main, controls);
}

/**
 * @param {string} text
 * @param {"" | "good" | "warn"} [tone]
 */
export const badge = (text, tone = "") => h("span", { class: `badge ${tone}` }, text);

/** @param {...Children} text */
export const hint = (...text) => h("p", { class: "hint" }, ...text);

/** @param {...Children} controls */
export const buttons = (...controls) => h("div", { class: "buttons" }, ...controls);

/**
 * @param {"info" | "warn"} tone
 * @param {string} title
 * @param {string} text
 * @param {...Children} more
 */
export const notice = (tone, title, text, ...more) =>
  h("div", { class: `notice ${tone}` }, h("strong", {}, title), text && h("p", {}, text), ...more);

/**
 * @param {IconName} name
 * @param {string} title
 * @param {string} text
 * @param {Children} [next] What to do about it.
 */
export const empty = (name, title, text, next) =>
  h(
    "div",
    { class: "empty" },
    h("span", { class: "emblem" }, icon(name)),
    h("h2", {}, title),
    h("p", {}, text),
    next,
  );

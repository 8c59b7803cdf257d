// Buttons and form fields.

import { h } from "./dom.js";
import { attempt, problemLine } from "./feedback.js";
import { icon } from "./icons.js";

/** @import { Attributes, Children } from "./dom.js" */
/** @import { IconName } from "./icons.js" */

let nextId = 0;

/**
 * A button that is busy until `work` is done, and shows its failure.
 * @param {Attributes} attributes
 * @param {() => unknown} work
 * @param {...Children} children
 */
export function action(attributes, work, ...children) {
  const element = h("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", () => attempt(element, work));
  return element;
}

/**
 * @param {string} label
 * @param {() => unknown} work
 * @param {string} [style] `primary`, `destructive` or `plain`.
 */
export const button = (label, work, style = "") =>
  action({ class: `button ${style}` }, work, label);

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} work
 */
export const iconButton = (name, label, work) =>
  action({ class: "round", "aria-label": label }, work, icon(name));

/**
 * @param {string} label
 * @param {boolean} isOn
 * @param {(isOn: boolean) => unknown} change
 */
export function toggle(label, isOn, change) {
  const attributes = { class: "switch", role: "switch", "aria-label": label, "aria-checked": isOn };
  const element = action(attributes, async () => {
    await change(!isOn);
    isOn = !isOn;
    element.setAttribute("aria-checked", String(isOn));
  });
  return element;
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export function field(label, control, hint) {
  control.id = `field-${nextId++}`;
  const hintId = `${control.id}-hint`;
  if (hint) control.setAttribute("aria-describedby", hintId);
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label),
    control,
    hint && h("p", { class: "hint", id: hintId }, hint),
  );
}

/** @param {Attributes} [attributes] */
export const input = (attributes) => h("input", { autocomplete: "off", ...attributes });

/** For what must be typed exactly. */
export const VERBATIM = { autocapitalize: "none", autocorrect: "off", spellcheck: "false" };

/**
 * @param {string[][]} options Each a value and, if it differs, a label.
 * @param {string | null} [chosen]
 */
export function select(options, chosen) {
  const option = (/** @type {string[]} */ [value, label]) =>
    h("option", { value, selected: value === chosen }, label ?? value);
  return h("select", {}, options.map(option));
}

/**
 * @param {string} label
 * @param {(words: string) => unknown} search
 */
export function searchBox(label, search) {
  const box = input({ type: "search", placeholder: label, "aria-label": label });
  let pause = 0;
  box.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(() => search(box.value.trim()), 200);
  });
  return h("div", { class: "search" }, icon("search"), box);
}

/**
 * @param {string} label What the button that submits it says.
 * @param {() => unknown} submit
 * @param {...Children} fields
 */
export function form(label, submit, ...fields) {
  const submitter = h("button", { class: "button primary" }, label);
  const element = h("form", { class: "stack" }, ...fields, problemLine(), submitter);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    void attempt(submitter, submit);
  });
  return element;
}

const WEEK = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/**
 * @param {string} legend
 * @param {string[]} [chosen] From `mon` to `sun`.
 */
export function weekdays(legend, chosen = []) {
  const boxes = WEEK.map((name) => {
    const value = name.slice(0, 3).toLowerCase();
    return h("input", {
      type: "checkbox",
      value,
      "aria-label": name,
      checked: chosen.includes(value),
    });
  });
  const labels = boxes.map((box) => h("label", {}, box, box.value.charAt(0).toUpperCase()));
  return {
    element: h("fieldset", { class: "weekdays" }, h("legend", {}, legend), labels),
    chosen: () => boxes.filter((box) => box.checked).map((box) => box.value),
  };
}

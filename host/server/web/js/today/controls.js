// A card's buttons and forms, from their declarations.

import { isAway } from "../host/api.js";
import { action, field, form, input, weekdays } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { explain, whoseClock } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { sheet } from "../ui/sheet.js";
import { keyed } from "./patch.js";
import { press } from "./press.js";

/** @import { Place } from "./press.js" */

const ICONS = /** @type {const} */ (["add", "close", "pause", "play", "trash", "edit"]);

/** @type {Map<string, string>} What is typed on a card outlasts a visit to another screen. */
const drafts = new Map();

/** @param {Api.CardControl} control */
export const iconOf = (control) => ICONS.find((name) => name === control.icon);

/** @param {Api.CardControl} control */
export const isInline = ({ style, fields }) =>
  style === "inline" && fields.length === 1 && fields[0]?.kind !== "weekdays";

/** @param {Api.CardField} field */
export const isByTheClock = ({ kind }) => kind === "time" || kind === "date";

/**
 * @param {Place} place
 * @param {Api.CardControl} control
 * @param {string} subject The title of its item or card.
 */
export function controlButton(place, control, subject) {
  const { label, style, fields } = control;
  const drawing = style === "check" ? "check" : iconOf(control);
  const tone = ["primary", "destructive"].includes(style) ? style : "";
  const shape = style === "check" ? "checkmark" : drawing ? "round" : "button small";
  const attributes = {
    class: `${shape} ${tone}`,
    "aria-label": drawing || place.item !== undefined ? `${label}: ${subject}` : null,
    "data-once": true,
  };
  const work = () => (fields.length > 0 ? fillIn(place, control) : press(place, control));
  return keyed([control, subject], action(attributes, work, drawing ? icon(drawing) : label));
}

/**
 * @param {Place} place
 * @param {Api.CardControl} control
 */
function fillIn(place, control) {
  const clock = control.fields.find(isByTheClock);
  const entries = control.fields.map((declared) => {
    const { key, kind, required } = declared;
    const label = required ? declared.label : `${declared.label} (optional)`;
    if (kind === "weekdays") return { key, ...weekdays(label) };
    const box = boxFor(declared);
    box.required = required;
    box.autofocus = declared === control.fields[0] && !isByTheClock(declared);
    const element = field(label, box, declared === clock ? whoseClock() : undefined);
    return { key, element, chosen: () => valueOf(box) };
  });
  const values = () => Object.fromEntries(entries.map(({ key, chosen }) => [key, chosen()]));
  void sheet(control.label, (close) => {
    const submit = () => press(place, control, values()).then(close);
    const element = form("Done", submit, ...entries.map(({ element }) => element));
    element.querySelector("button")?.toggleAttribute("data-once");
    return element;
  });
}

/**
 * @param {Place} place
 * @param {Api.CardControl} control
 * @param {string} subject
 */
export function inlineForm(place, control, subject) {
  const declared = /** @type {Api.CardField} */ (control.fields[0]);
  const draft = JSON.stringify([place, control.action]);
  const box = boxFor(declared);
  box.placeholder = declared.label;
  box.ariaLabel = `${declared.label}: ${subject}`;
  box.value = drafts.get(draft) ?? "";
  box.addEventListener("input", () => drafts.set(draft, box.value));
  const write = (/** @type {string} */ text) => drafts.set(draft, (box.value = text));

  const drawing = iconOf(control);
  const attributes = {
    class: drawing ? "round" : "button small plain",
    "aria-label": `${control.label}: ${subject}`,
  };
  const submitter = h("button", attributes, drawing ? icon(drawing) : control.label);
  const element = h("form", { class: "inline" }, box, submitter);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    const [text, value] = [box.value, valueOf(box)];
    box.focus();
    if (declared.required && !text.trim()) return;
    // The next one can be typed while this one is on its way.
    write("");
    press(place, control, { [declared.key]: value }).catch((error) => {
      if (!box.value) write(text);
      toast(isAway(error) ? `“${text}” may not have arrived. ${explain(error)}` : explain(error));
    });
  });
  return keyed([control, subject], element);
}

/** @param {Api.CardField} field */
const boxFor = ({ kind }) =>
  input(kind === "number" ? { type: kind, step: "any", inputmode: "decimal" } : { type: kind });

/** @param {HTMLInputElement} box */
const valueOf = (box) => (box.type === "number" && box.value ? box.valueAsNumber : box.value);

// Any package's card, from its declaration.

import { path } from "../host/api.js";
import { hint } from "../ui/cards.js";
import { h } from "../ui/dom.js";
import { count, countdown, whoseClock } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { plain } from "../ui/plain.js";
import { hostNow } from "./board.js";
import { controlButton, iconOf, inlineForm, isByTheClock, isInline } from "./controls.js";
import { keyed } from "./patch.js";

/** @import { Place } from "./press.js" */

const FEW = 5;
const DAY_SECONDS = 86_400;

/**
 * The parts of a card, for a screen to lay out.
 * @param {string} name Its package's.
 * @param {Api.Card} card
 * @param {number} [most] How many items.
 */
export function partsOf(name, { id, title, note, items, controls }, most) {
  const place = { package: name, card: id };
  const pressed = controls.filter((control) => !isInline(control));
  const draw = (/** @type {Api.CardControl} */ control) => controlButton(place, control, title);
  const worded = pressed.filter((control) => !iconOf(control)).map(draw);
  const clock = items.length > 0 && controls.some(({ fields }) => fields.some(isByTheClock));
  const whose = clock && whoseClock();
  return {
    icons: pressed.filter(iconOf).map(draw),
    rows:
      items.length === 0 && note
        ? [h("p", { class: "hint" }, plain(note))]
        : items.slice(0, most).map((item) => itemRow({ ...place, item: item.id }, item)),
    forms: controls.filter(isInline).map((control) => inlineForm(place, control, title)),
    foot: [
      whose && hint(whose),
      worded.length > 0 && keyed("buttons", h("div", { class: "buttons" }, worded)),
    ],
  };
}

/** @param {HTMLElement[]} rows */
export const surface = (rows) =>
  rows.length > 0 && keyed("surface", h("div", { class: "card" }, rows));

/**
 * A card as Today shows it, with its first few items.
 * @param {string} name
 * @param {Api.Card} card
 */
export function cardSection(name, card) {
  const { id, title, items } = card;
  // The link takes a row, so it never stands for just one.
  const isLong = items.length > FEW + 1;
  const { icons, rows, forms, foot } = partsOf(name, card, isLong ? FEW : undefined);
  if (isLong) {
    const link = { class: "row-main see-all", href: path`#card?package=${name}&id=${id}` };
    rows.push(keyed("all", h("a", link, `See all ${items.length}`, icon("forward"))));
  }
  const head = keyed("head", h("div", { class: "section-head" }, h("h2", {}, title), icons));
  const body = h("div", { class: "stack tight" }, surface([...rows, ...forms]), foot);
  return keyed([name, id], h("section", {}, head, keyed("body", body)));
}

/**
 * @param {Place} place
 * @param {Api.CardItem} item
 * @returns {HTMLElement}
 */
function itemRow(place, { id, title, detail, due, controls }) {
  const lines = h(
    "span",
    { class: "lines" },
    h("span", { class: "title" }, title),
    due !== null && h("span", { class: "countdown", role: "timer", "data-due": due }, left(due)),
    detail && h("span", { class: "detail" }, detail),
  );
  const buttons = controls.map((control) => controlButton(place, control, title));
  const all = buttons.length > 0 && keyed("controls", h("div", { class: "controls" }, buttons));
  return keyed(["item", id], h("div", { class: "item" }, lines, all));
}

/** @param {number} due */
function left(due) {
  const seconds = Math.max(0, Math.ceil((due - hostNow()) / 1000));
  const days = Math.floor(seconds / DAY_SECONDS);
  const clock = countdown(seconds % DAY_SECONDS);
  return days > 0 ? `${count(days, "day")}, ${clock}` : clock;
}

/**
 * Keeps every countdown in `element` going.
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export function countDown(element, signal) {
  const ticking = setInterval(() => {
    for (const clock of element.querySelectorAll("[data-due]")) {
      const text = left(Number(clock.getAttribute("data-due")));
      if (clock.textContent !== text) clock.textContent = text;
    }
  }, 250);
  signal.addEventListener("abort", () => clearInterval(ticking));
}

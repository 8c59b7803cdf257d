// What is going on: alerts, and the cards that packages declare.

import { isAway } from "../host/api.js";
import { empty, notice } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { explain, words } from "../ui/format.js";
import { plain } from "../ui/plain.js";
import { steadily } from "../ui/steady.js";
import { alertsSection } from "./alerts.js";
import { followBoard } from "./board.js";
import { cardSection, countDown, partsOf, surface } from "./card.js";
import { keyed, patch } from "./patch.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Board } from "./board.js" */

const skeleton = () => h("div", { class: "skeleton", "aria-busy": true });

/** @type {(visit: Visit) => Screen} */
export function todayScreen({ signal }) {
  /** @param {Board} board */
  function draw(board) {
    const cards = board.packages
      .flatMap(({ package: name, cards }) => cards.map((card) => ({ name, card })))
      .sort((a, b) => a.card.order - b.card.order || a.name.localeCompare(b.name));
    const parts = [...cards.map(({ name, card }) => cardSection(name, card)), ...troubles(board)];
    if (parts.length > 0) return parts;
    const pantry = h("a", { class: "button", href: "#pantry" }, "Open the Pantry");
    return [empty("timer", "Nothing for today", "No package has anything to show here.", pantry)];
  }
  return { title: "Today", body: [alertsSection(signal), boardView(signal, draw)] };
}

/** @type {(visit: Visit) => Screen} */
export function cardScreen({ signal, query }) {
  const name = query.get("package") ?? "";
  const [actions, dock] = [h("div", { class: "card-actions" }), h("div", { class: "stack tight" })];

  /** @param {Board} board */
  function draw(board) {
    const shown = board.packages.find((shown) => shown.package === name);
    const card = shown?.cards.find(({ id }) => id === query.get("id"));
    const parts = card && partsOf(name, card);
    patch(actions, parts?.icons ?? []);
    patch(dock, parts?.forms ?? []);
    if (card) retitle(card.title);
    if (parts) return [surface(parts.rows), ...parts.foot];
    if (board.failure || shown?.error) return troubles(board);
    const today = h("a", { class: "button", href: "#today" }, "Back to Today");
    return [empty("list", "This is gone", "It is no longer on Today.", today)];
  }
  return { title: "Today", actions, body: boardView(signal, draw, name), dock };
}

/**
 * A card's title is known only once it has loaded.
 * @param {string} title
 */
function retitle(title) {
  document.querySelector("header h1")?.replaceChildren(title);
  document.title = `${title} · Jarvis`;
}

/**
 * @param {AbortSignal} signal
 * @param {(board: Board) => Child[]} draw
 * @param {string} [only]
 */
function boardView(signal, draw, only) {
  const element = h("div", { class: "flow board" }, skeleton());
  followBoard(signal, (board) => steadily(() => patch(element, draw(board))), only);
  countDown(element, signal);
  return element;
}

/** @param {Board} board */
function troubles({ packages, failure, reload }) {
  /** @param {string} [name] */
  const retry = (name) =>
    keyed(
      "retry",
      button("Try again", () => reload(name)),
    );
  if (isAway(failure))
    return [empty("away", "Jarvis is away", "This will load as soon as it is back.", retry())];
  if (failure) return [empty("warning", "This didn’t load", explain(failure), retry())];
  return packages.flatMap(({ package: name, error }) => {
    if (!error) return [];
    if (error.code === "slow") return [skeleton()];
    const title = `${words(name)} can’t be shown`;
    return [keyed([name], notice("warn", title, plain(error.message), retry(name)))];
  });
}

// What Jarvis heard, what it did, and why.

import { get, path, send } from "../host/api.js";
import { card, empty, section } from "../ui/cards.js";
import { iconButton, searchBox } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { day, dotted, timeOfDay, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { confirm } from "../ui/sheet.js";

/** @import { Screen, Visit } from "../screens.js" */

const TIERS = new Map([
  ["template", "A known sentence"],
  ["pre-route", "A package claimed it"],
  ["similarity", "Similar to an example"],
  ["llm", "The language model"],
  ["conversation", "What was said before"],
  ["none", "Nothing claimed it"],
  ["dictation", "Dictated, not a command"],
]);

/** @type {(visit: Visit) => Screen} */
export function historyScreen({ signal }) {
  let search = "";
  /** @type {Set<number>} Kept open while new turns arrive. */
  const opened = new Set();

  async function load() {
    /** @type {{ turns: Api.TurnRecord[] }} */
    const { turns } = await get(path`/history?limit=100&search=${search}`);
    return { turns: turns.reverse(), isSearch: search !== "" };
  }

  /** @param {{ turns: Api.TurnRecord[], isSearch: boolean }} found */
  function draw({ turns, isSearch }) {
    if (turns.length === 0 && isSearch)
      return empty("search", "Nothing found", "No request or reply has those words.");
    if (turns.length === 0)
      return empty(
        "history",
        "Nothing yet",
        "What you say to Jarvis is listed here, and stays in your home.",
      );
    return [...new Set(turns.map(({ at }) => day(at)))].map((name) =>
      section(
        name,
        card(turns.filter(({ at }) => day(at) === name).map((turn) => turnView(turn, opened))),
      ),
    );
  }

  const view = live({ signal, follows: ["answered"], load, draw });
  const box = searchBox("Search the history", (text) => {
    search = text;
    return view.refresh();
  });
  const question = {
    title: "Clear the history?",
    text: "Every request and reply is deleted for good.",
    verb: "Clear",
  };
  const clear = () => confirm(question, () => send("DELETE", "/history").then(view.refresh));
  return {
    title: "History",
    actions: iconButton("trash", "Clear the history", clear),
    body: [box, view.element],
  };
}

/**
 * @param {Api.TurnRecord} turn
 * @param {Set<number>} opened
 */
function turnView({ id, at, room, heard, reply, tier, calls, reason, ms }, opened) {
  const fact = (/** @type {string} */ name, /** @type {import("../ui/dom.js").Children} */ value) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, value));
  const element = h(
    "details",
    { class: "turn", open: opened.has(id) },
    h(
      "summary",
      { class: "row-main" },
      h(
        "span",
        { class: "lines" },
        h("span", { class: "title" }, heard || "No words"),
        h("span", { class: "detail" }, reply),
      ),
      h("span", { class: "note" }, timeOfDay(at)),
    ),
    h(
      "dl",
      { class: "facts" },
      fact("Understood by", TIERS.get(tier) ?? words(tier)),
      reason && fact("Why", reason),
      calls.map((call) =>
        fact("Called", h("code", {}, `${call.command} ${JSON.stringify(call.arguments)}`)),
      ),
      fact("Took", dotted(`${Math.round(ms)} ms`, room)),
    ),
  );
  element.addEventListener("toggle", () => (element.open ? opened.add(id) : opened.delete(id)));
  return element;
}

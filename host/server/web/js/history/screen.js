// What Jarvis heard, from whom, and what it has been taught.

import { get, send } from "../host/api.js";
import { badge, card, empty, hint, row, section } from "../ui/cards.js";
import { button, iconButton, searchBox } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { day, dotted, timeOfDay, whoseClock } from "../ui/format.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";
import { confirm } from "../ui/sheet.js";
import { taughtPhrases } from "./teach.js";
import { showTurn } from "./turn.js";
import { heardIn, whoAsked } from "./words.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @typedef {{ search: string, onlyMisses: boolean, pages: number }} Wanted */
/** @typedef {Wanted & { turns: Api.TurnRecord[], hasEarlier: boolean }} Found */

const PAGE = 100;
const PARTS = ["All", "Missed", "Taught"];

/** @type {(visit: Visit) => Screen} */
export function historyScreen({ signal }) {
  /** @type {Wanted} */
  let wanted = { search: "", onlyMisses: false, pages: 1 };
  /** @type {(change: Partial<Wanted>) => Promise<void>} */
  function want(change) {
    wanted = { ...wanted, pages: 1, ...change };
    return view.refresh();
  }
  const view = live({
    signal,
    follows: ["history-changed"],
    load: () => find(wanted),
    draw: (found) => [
      ...list(found),
      found.hasEarlier && button("Show earlier", () => want({ pages: found.pages + 1 })),
    ],
  });
  const box = searchBox("Search the history", (search) => want({ search }));
  const turns = h("div", { class: "flow" }, box, view.element);
  const [parts, taught] = [h("div", { class: "parts" }), taughtPhrases(signal)];

  /** @param {string} chosen */
  function show(chosen) {
    const part = (/** @type {string} */ name) =>
      h("button", { "aria-pressed": name === chosen, click: () => show(name) }, name);
    fill(parts, PARTS.map(part));
    turns.hidden = chosen === "Taught";
    taught.hidden = !turns.hidden;
    if (wanted.onlyMisses !== (chosen === "Missed")) void want({ onlyMisses: !wanted.onlyMisses });
  }
  show("All");

  const question = {
    title: "Clear the history?",
    text: "Every request and reply is deleted for good. What Jarvis was taught stays.",
    verb: "Clear",
  };
  const clear = () => confirm(question, () => send("DELETE", "/history").then(view.refresh));
  return {
    title: "History",
    actions: iconButton("trash", "Clear the history", clear),
    body: [parts, turns, taught],
  };
}

/**
 * Newest first. Every page is read again, so that nothing stays which has been forgotten.
 * @param {Wanted} wanted
 * @returns {Promise<Found>}
 */
async function find(wanted) {
  // One more than a page tells whether there is another.
  const query = new URLSearchParams({ limit: String(PAGE + 1), search: wanted.search });
  if (wanted.onlyMisses) query.set("outcome", "missed");
  const turns = [];
  let hasEarlier = true;
  for (let page = 0; page < wanted.pages && hasEarlier; page++) {
    /** @type {Api.History} */
    const history = await get(`/history?${query}`);
    hasEarlier = history.turns.length > PAGE;
    turns.push(...history.turns.reverse().slice(0, PAGE));
    query.set("before", String(turns.at(-1)?.id));
  }
  return { ...wanted, turns, hasEarlier };
}

/** @param {Found} found */
function list({ turns, search, onlyMisses }) {
  if (turns.length === 0) {
    if (search) return [empty("search", "Nothing found", "No request or reply has those words.")];
    if (onlyMisses) return [empty("check", "Nothing missed", "Jarvis understood everything.")];
    const text = "What you say to Jarvis is listed here, and stays in your home.";
    return [empty("history", "Nothing yet", text)];
  }
  /** @type {Map<string, HTMLElement[]>} */
  const days = new Map();
  for (const turn of turns) {
    const name = day(turn.at);
    days.set(name, [...(days.get(name) ?? []), turnRow(turn)]);
  }
  const clock = whoseClock();
  return [clock && hint(clock), ...[...days].map(([name, rows]) => section(name, card(rows)))];
}

/** @param {Api.TurnRecord} turn */
const turnRow = (turn) =>
  row({
    title: heardIn(turn),
    detail: [
      h("span", { class: "gist" }, plain(turn.reply)),
      dotted(whoAsked(turn), timeOfDay(turn.at)),
    ],
    note:
      (turn.outcome === "missed" && badge("Missed", "warn")) ||
      (turn.outcome === "failed" && badge("Failed", "warn")),
    open: () => showTurn(turn),
  });

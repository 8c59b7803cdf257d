// The exchanges with Jarvis. They outlast a visit to another screen, but not the app.

import { isAway, path, send } from "../host/api.js";
import { newId } from "../host/crypto.js";
import { on } from "../host/events.js";
import { room, speaksReplies } from "../host/preferences.js";
import { credential } from "../host/session.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { explain } from "../ui/format.js";
import { plain } from "../ui/plain.js";
import { steadily } from "../ui/steady.js";
import { hush, speak } from "./sound.js";

/** @typedef {{ text: string } | { button: string }} Words */

/**
 * @typedef {object} Message
 * @property {Words | Blob} said
 * @property {string} label What to show until the host says what it heard.
 * @property {string} from The room.
 * @property {string} key However often it is sent, the host does it once.
 * @property {boolean} isAnswer
 */

const MOST_KEPT = 200;
const PATIENCE_MS = 30_000;

/** @type {Map<string, () => Promise<void>>} Typing a lost message again is trying it again. */
const lost = new Map();

export const thread = h("div", { class: "thread", role: "log", "aria-label": "Conversation" });

/**
 * The ways to answer a turn with a tap.
 * @param {Api.Turn} turn
 * @param {(words: Words, label: string) => unknown} answer
 */
export function choices(turn, answer) {
  const offered = turn.answers.flatMap(({ buttons }) => buttons ?? []);
  if (offered.length > 0) {
    const known = ["primary", "destructive"];
    return offered.map(({ label, action, style }) =>
      button(label, () => answer({ button: action }, label), known.includes(style) ? style : ""),
    );
  }
  const kind = turn.answers.at(-1)?.kind;
  const replies = kind === "confirm" ? ["Yes", "No"] : kind === "chunked" ? ["More"] : [];
  return replies.map((text) => button(text, () => answer({ text }, text)));
}

/**
 * @param {Words | Blob} said
 * @param {string} label
 */
export function say(said, label, isAnswer = false) {
  const message = { said, label, from: room(), key: newId(), isAnswer };
  return lost.get(gist(message))?.() ?? exchange(message);
}

/** @param {Message} message */
const gist = ({ said, from, key, isAnswer }) =>
  "text" in said && typeof said.text === "string" && !isAnswer ? `${from}\n${said.text}` : key;

/** @type {(words: Words, label: string) => unknown} */
const answer = (words, label) => say(words, label, true);

/** @param {Message} message */
async function exchange(message) {
  hush();
  const isSpoken = message.said instanceof Blob;
  const mine = h("p", { class: "bubble mine" }, message.label);
  const reply = h("p", { class: "bubble theirs", "aria-busy": true });
  // Only the last reply's buttons still mean anything.
  thread.querySelector(".choices:not(.lasting)")?.remove();
  thread.append(mine, reply);
  while (thread.childElementCount > MOST_KEPT) thread.firstElementChild?.remove();
  reveal();

  const progress = new AbortController();
  showProgress(isSpoken ? mine : null, reply, progress.signal);
  try {
    const turn = await deliver(message);
    if (isSpoken) mine.textContent = turn.heard || "…";
    const text = plain(turn.reply);
    reply.textContent = text || (turn.answers.length > 0 ? "Done." : "I didn’t hear anything.");
    reply.classList.toggle(
      "failed",
      turn.answers.some(({ kind }) => kind === "error"),
    );
    const offered = choices(turn, answer);
    if (turn.awaits_answer && turn.answers.at(-1)?.kind !== "confirm") offered.push(neverMind());
    if (thread.lastChild === reply) offer(reply, offered);
    // The reply is on the screen, so a host with no voice is no failure.
    if (isSpoken && text && speaksReplies()) speak(text).catch(() => null);
  } catch (error) {
    reply.textContent = explain(error);
    reply.classList.add("failed");
    const again = () => {
      lost.delete(gist(message));
      for (const part of [mine, reply, retry.parentElement]) part?.remove();
      return exchange(message);
    };
    const retry = button("Try again", again);
    // Sent after something else, an answer would be taken for that of another question.
    const lasts = isAway(error) && !message.isAnswer;
    if (lasts) lost.set(gist(message), again);
    if (lasts || thread.lastChild === reply) offer(reply, [retry], lasts);
  }
  progress.abort();
  reply.removeAttribute("aria-busy");
  reveal();
}

const neverMind = (text = "Never mind") => button(text, () => answer({ text }, text), "plain");

/**
 * @param {HTMLElement} reply
 * @param {HTMLElement[]} buttons
 */
function offer(reply, buttons, lasts = false) {
  if (buttons.length === 0) return;
  for (const button of buttons) button.toggleAttribute("data-once");
  steadily(() => reply.after(h("div", { class: `choices ${lasts ? "lasting" : ""}` }, buttons)));
}

export const reveal = () => thread.lastElementChild?.scrollIntoView({ block: "end" });

/**
 * Not as a stream, since only a plain request can be sent again safely.
 * @param {Message} message
 * @returns {Promise<Api.Turn>}
 */
function deliver({ said, from, key }) {
  const options = { key, patience: PATIENCE_MS };
  return said instanceof Blob
    ? send("POST", from ? path`/turns/audio?room=${from}` : "/turns/audio", said, options)
    : send("POST", "/turns", { ...said, room: from || undefined }, options);
}

/**
 * Shows what was heard, and a long reply as it comes.
 * @param {HTMLElement | null} heard
 * @param {HTMLElement} reply
 * @param {AbortSignal} signal
 */
function showProgress(heard, reply, signal) {
  /** @param {{ conversation: string, text: string }} event */
  const isOurs = ({ conversation, text }) =>
    text &&
    conversation === `client:${credential().client.id}:main` &&
    // An event does not say which of two messages it belongs to.
    thread.querySelectorAll("[aria-busy]").length === 1;
  on("heard", (event) => isOurs(event) && heard?.replaceChildren(event.text), signal);
  on(
    "reply",
    (event) => {
      if (!isOurs(event)) return;
      reply.textContent = `${reply.textContent} ${plain(event.text)}`.trim();
      reveal();
    },
    signal,
  );
}

// The exchanges with Jarvis. They outlast a visit to another screen, but not the app.

import { HostError, path, readEvents, request } from "../host/api.js";
import { room, speaksReplies } from "../host/preferences.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { explain } from "../ui/format.js";
import { hush, speak } from "./sound.js";

/** @typedef {{ text: string } | { button: string }} Words */

const MOST_KEPT = 200;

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
 * @param {string} label What to show until the host says what it heard.
 */
export async function say(said, label) {
  hush();
  const isSpoken = said instanceof Blob;
  const mine = h("p", { class: "bubble mine" }, label);
  const reply = h("p", { class: "bubble theirs", "aria-busy": true });
  // Only the last reply's buttons still mean anything.
  thread.querySelector(".choices")?.remove();
  thread.append(mine, reply);
  while (thread.childElementCount > MOST_KEPT) thread.firstElementChild?.remove();
  reveal();

  try {
    const turn = await stream(said, (event) => {
      if (event.event === "heard" && isSpoken && event.text) mine.textContent = event.text;
      if (event.event === "reply") reply.textContent = `${reply.textContent} ${event.text}`.trim();
      reveal();
    });
    if (isSpoken) mine.textContent = turn.heard || "…";
    reply.textContent =
      turn.reply || (turn.answers.length > 0 ? "Done." : "I didn’t hear anything.");
    reply.classList.toggle(
      "failed",
      turn.answers.some(({ kind }) => kind === "error"),
    );
    const offered = choices(turn, say);
    if (offered.length > 0 && thread.lastChild === reply)
      thread.append(h("div", { class: "choices" }, offered));
    // The reply is on the screen, so a host with no voice is no failure.
    if (isSpoken && turn.reply && speaksReplies()) speak(turn.reply).catch(() => null);
  } catch (error) {
    reply.textContent = explain(error);
    reply.classList.add("failed");
  }
  reply.removeAttribute("aria-busy");
  reveal();
}

export const reveal = () => thread.lastElementChild?.scrollIntoView({ block: "end" });

/**
 * @param {Words | Blob} said
 * @param {(event: Api.Event) => void} onProgress
 */
async function stream(said, onProgress) {
  const accept = "text/event-stream";
  const response =
    said instanceof Blob
      ? await request("POST", room() ? path`/turns/audio?room=${room()}` : "/turns/audio", {
          body: said,
          accept,
        })
      : await request("POST", "/turns", { body: { ...said, room: room() || undefined }, accept });
  for await (const event of readEvents(response)) {
    if (event.event === "turn") return event;
    if (event.event === "error") throw new HostError(event.error);
    onProgress(event);
  }
  throw new Error("The connection was lost before Jarvis had answered.");
}

// Running a routine, and answering what it asks.

import { path, send } from "../host/api.js";
import { room } from "../host/preferences.js";
import { choices } from "../talk/conversation.js";
import { buttons } from "../ui/cards.js";
import { button, field, form, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { plain } from "../ui/plain.js";
import { sheet } from "../ui/sheet.js";

// Apart from the talk screen's, so that a tap here never answers a question there.
const conversation = "routines";
const SLOW = { patience: 60_000 };

/** @type {(route: string, words?: object) => Promise<Api.Turn>} */
const take = (route, words) =>
  send("POST", route, { ...words, conversation, room: room() || undefined }, SLOW);

/** @param {Api.RoutineSummary} routine */
export async function runRoutine({ name, title }) {
  tell(title, await take(path`/routines/${name}`));
}

/**
 * A question or a failure waits in a sheet, since a toast would be gone before it was read.
 * @param {string} title
 * @param {Api.Turn} turn
 */
function tell(title, turn) {
  const reply = plain(turn.reply) || "Done.";
  const has = (/** @type {string[]} */ ...kinds) =>
    turn.answers.some(({ kind }) => kinds.includes(kind));
  const isAsking = turn.awaits_answer || has("question", "confirm");
  if (!isAsking && !has("error")) return toast(reply);

  void sheet(title, (close) => {
    if (!isAsking) return [h("p", {}, reply), button("OK", close)];
    async function answer(/** @type {object} */ words) {
      const next = await take("/turns", words);
      close();
      tell(title, next);
    }
    const offered = choices(turn, answer);
    if (offered.length > 0) return [h("p", {}, reply), buttons(offered)];
    const box = input({ required: true });
    return form("Answer", () => answer({ text: box.value }), field(reply, box));
  });
}

// Timers, alarms and lists belong to packages, so their screens call commands as speech does.

import { HostError, path, send } from "../host/api.js";
import { emit } from "../host/events.js";
import { room } from "../host/preferences.js";
import { choices } from "../talk/conversation.js";
import { buttons } from "../ui/cards.js";
import { field, form, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { sheet } from "../ui/sheet.js";

/** @import { Words } from "../talk/conversation.js" */

// Apart from the talk screen's, so that a tap here never answers a question there.
const conversation = "screens";

/** @type {Promise<unknown>} Reads go one at a time, since a phone may run only a few turns at once. */
let lastRead = Promise.resolve();

/**
 * A command's data, with no trace in the history. Null if its package is not installed.
 * @template T
 * @param {string} command
 * @param {object} [parameters]
 * @returns {Promise<T | null>}
 */
export async function read(command, parameters = {}) {
  const call = () =>
    send("POST", path`/commands/${command}`, { arguments: parameters, quiet: true });
  lastRead = lastRead.then(call, call);
  try {
    const turn = /** @type {Api.Turn} */ (await lastRead);
    return /** @type {T} */ (succeeded(turn).answers[0]?.data ?? null);
  } catch (error) {
    if (error instanceof HostError && error.code === "not-found") return null;
    throw error;
  }
}

/**
 * Runs a command. If it has a question, the person is asked.
 * @param {string} command
 * @param {object} parameters
 * @param {string | null} [place] The room to speak from, or null for none.
 */
export async function perform(command, parameters, place = room()) {
  const body = { arguments: parameters, conversation, room: place || undefined };
  await followUp(await send("POST", path`/commands/${command}`, body));
}

/**
 * Runs a routine, and gives its reply unless that was a question, which the person is asked.
 * @param {string} name
 */
export async function runRoutine(name) {
  /** @type {Api.Turn} */
  const turn = await send("POST", path`/routines/${name}`, {
    conversation,
    room: room() || undefined,
  });
  if (!isAsking(turn)) return turn.reply || "Done.";
  void ask(turn);
  return null;
}

/** @param {Api.Turn} turn */
const isAsking = (turn) =>
  turn.answers.some(({ kind }) => kind === "question" || kind === "confirm");

/** @param {Api.Turn} turn */
function succeeded(turn) {
  if (turn.answers.some(({ kind }) => kind === "error")) throw new Error(turn.reply);
  return turn;
}

/** @param {Api.Turn} turn */
async function followUp(turn) {
  emit("data-changed");
  if (isAsking(succeeded(turn))) await ask(turn);
}

/** @param {Api.Turn} turn */
function ask(turn) {
  return sheet("One more thing", (close) => {
    async function answer(/** @type {Words} */ words) {
      await followUp(await send("POST", "/turns", { ...words, conversation }));
      close();
    }
    const offered = choices(turn, answer);
    if (offered.length > 0) return [h("p", {}, turn.reply), buttons(offered)];
    const box = input({ required: true });
    return form("Answer", () => answer({ text: box.value }), field(turn.reply, box));
  });
}

// Changing routines on the host.

import { HostError, get, path, send } from "../host/api.js";
import { toast } from "../ui/feedback.js";
import { plain } from "../ui/plain.js";

// The host tries each step before it saves, which may wait for a model.
const SLOW = { patience: 60_000 };

/** @type {(error: unknown, code: string) => boolean} */
export const isRefusal = (error, code) => error instanceof HostError && error.code === code;

/** @type {() => Promise<Api.RoutineSummary[]>} */
export const list = async () => /** @type {Api.Routines} */ (await get("/routines")).routines;

/** @type {(name: string) => Promise<Api.RoutineFile>} */
export const read = (name) => get(path`/routines/${name}`);

/** @param {object} draft */
export const create = (draft) => send("POST", "/routines", draft, SLOW);

/** @type {(name: string, draft: object) => Promise<unknown>} */
export const save = (name, draft) => send("PUT", path`/routines/${name}`, draft, SLOW);

/**
 * Changes some keys of the routine as it is now.
 * @param {string} name
 * @param {object} changes
 * @returns {Promise<boolean>} False if that would lose its comments.
 */
export async function amend(name, changes) {
  const { keys, revision } = await read(name);
  if (keys) await save(name, { keys: { ...keys, ...changes }, revision });
  return keys !== null;
}

/**
 * Saving its file is what starts a stopped routine again.
 * @param {string} name
 */
export async function restart(name) {
  const { text, revision } = await read(name);
  await save(name, { text, revision });
}

/**
 * The host would refuse a faulty one, and saving a stopped one would start it.
 * @param {Api.RoutineSummary} routine
 */
export const canComeBack = ({ error, warnings, stopped }) =>
  !error && !stopped && warnings.length === 0;

/** @param {Api.RoutineSummary} routine */
export async function remove(routine) {
  const { name, title, replaces } = routine;
  try {
    const file = canComeBack(routine) && (await read(name));
    await send("DELETE", path`/routines/${name}`);
    const undo = file ? () => save(name, { text: file.text }) : undefined;
    toast(replaces ? `“${title}” is as it came.` : `“${title}” is deleted.`, undo);
  } catch (error) {
    // Someone else has deleted it first.
    if (!isRefusal(error, "not-found")) throw error;
  }
}

/**
 * The host's complaint, without the file and line that nobody with a form has seen.
 * @param {string} text
 */
export const withoutPlace = (text) => plain(text.replace(/^.*?\.toml: (line \d+: )?/, ""));

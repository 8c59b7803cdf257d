// The settings as the host has them: the household's, or one person's own.

import { isAway, path, send } from "../host/api.js";
import { newId, unseal } from "../host/crypto.js";
import { credential } from "../host/session.js";
import * as storage from "../host/storage.js";

/** @typedef {Api.Snapshot & { revision: number }} Snapshot */
/** @typedef {string | undefined} Whose This phone's person, or undefined for the household. */

/** @param {Whose} person */
export const routeOf = (person) => (person ? "/me/settings" : "/settings");

/** @param {Whose} person */
const keyOf = (person) => (person ? `snapshot of ${person}` : "snapshot");

/** @type {(person?: Whose) => Promise<Snapshot>} */
export async function fetchSnapshot(person) {
  const id = newId();
  /** @type {Api.Envelope} */
  const envelope = await send("GET", routeOf(person) + path`?id=${id}`);
  /** @type {Api.Snapshot} */
  const contents = await unseal(credential(), "snapshot", envelope, id);
  const snapshot = { ...contents, revision: envelope.revision };
  await storage.write(keyOf(person), snapshot);
  return snapshot;
}

/** @type {(person: Whose) => Promise<Snapshot | undefined>} */
export const lastSnapshot = (person) => storage.read(keyOf(person));

/**
 * The host's settings or, while it is away, the last that were seen.
 * @param {Whose} person
 */
export async function currentSnapshot(person) {
  try {
    return await fetchSnapshot(person);
  } catch (error) {
    const last = isAway(error) && (await lastSnapshot(person));
    if (last) return last;
    throw error;
  }
}

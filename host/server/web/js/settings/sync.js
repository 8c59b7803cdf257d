// Settings on their way to and from the host.
//
// An edit is sealed and stored before it is sent, and stays in the outbox until the host has
// taken it, or the person has dealt with its refusal. No sensitive value is stored unsealed.

import { HostError, isAway, path, send } from "../host/api.js";
import { newId, seal, unseal } from "../host/crypto.js";
import { emit, on } from "../host/events.js";
import { credential } from "../host/session.js";
import * as storage from "../host/storage.js";
import { toast } from "../ui/feedback.js";

/** @typedef {Api.Snapshot & { revision: number }} Snapshot */
/** @typedef {(Api.EditResult | { status: "invalid", message: string }) & { revision: number }} Refusal */
/** @typedef {{ envelope: Api.Envelope, refusal?: Refusal }} Stored */
/** @typedef {Stored & { edit: Api.Edit }} Outgoing */

/** @param {Omit<Api.Edit, "value">} field */
export const slotOf = (field) => `outbox ${JSON.stringify([field.package, field.key, field.room])}`;

/** One change to the outbox at a time, across tabs too. */
const exclusively = /** @type {<T>(work: () => Promise<T>) => Promise<T>} */ (
  (work) => navigator.locks.request("outbox", work)
);

export function keepInSync() {
  on("hello", async () => {
    // What fails here stays in the outbox, for the next connection.
    const refused = await flush().catch(() => 0);
    if (refused > 0)
      toast("A change that you made while Jarvis was away needs a look, in Settings.");
    await fetchSnapshot().catch(() => null);
  });
  on("settings-changed", () => fetchSnapshot().catch(() => null));
}

/** @returns {Promise<Snapshot>} */
async function fetchSnapshot() {
  const id = newId();
  /** @type {Api.Envelope} */
  const envelope = await send("GET", path`/settings?id=${id}`);
  /** @type {Api.Snapshot} */
  const contents = await unseal(credential(), "snapshot", envelope, id);
  const snapshot = { ...contents, revision: envelope.revision };
  await storage.write("snapshot", snapshot);
  return snapshot;
}

/** @type {() => Promise<Snapshot | undefined>} */
export const lastSnapshot = () => storage.read("snapshot");

/** The host's settings or, while it is away, the last that were seen. */
export async function currentSnapshot() {
  try {
    return await fetchSnapshot();
  } catch (error) {
    const last = isAway(error) && (await lastSnapshot());
    if (last) return last;
    throw error;
  }
}

/** @returns {Promise<Outgoing[]>} */
export async function outbox() {
  /** @type {Stored[]} */
  const stored = await storage.readAll("outbox ");
  return Promise.all(
    stored.map(async (entry) => {
      /** @type {{ edits: [Api.Edit] }} */
      const { edits } = await unseal(credential(), "change", entry.envelope, entry.envelope.id);
      return { ...entry, edit: edits[0] };
    }),
  );
}

/**
 * @param {Api.Edit} edit
 * @param {number} revision Of the snapshot that the person was looking at.
 * @returns {Promise<Outgoing | undefined>} The edit, if it is still waiting or was refused.
 */
export async function save(edit, revision) {
  const envelope = await seal(credential(), "change", revision, { edits: [edit] });
  await exclusively(() => storage.write(slotOf(edit), { envelope }));
  await flush();
  return (await outbox()).find((entry) => entry.envelope.id === envelope.id);
}

/** @param {Api.Edit} edit */
export async function discard(edit) {
  await exclusively(() => storage.remove(slotOf(edit)));
  emit("outbox");
}

/** Sends what is waiting, and counts the refusals. */
function flush() {
  return exclusively(async () => {
    let refused = 0;
    try {
      for (const { envelope, edit } of (await outbox()).filter(({ refusal }) => !refusal)) {
        const result = await deliver(envelope);
        if (result.status === "applied") {
          await storage.remove(slotOf(edit));
        } else {
          await storage.write(slotOf(edit), { envelope, refusal: result });
          refused++;
        }
      }
    } catch (error) {
      if (!isAway(error)) throw error;
    } finally {
      emit("outbox");
    }
    return refused;
  });
}

/**
 * @param {Api.Envelope} envelope
 * @returns {Promise<Refusal>}
 */
async function deliver(envelope) {
  /** @type {Api.Envelope} */
  let answer;
  try {
    answer = await send("POST", "/settings", envelope);
  } catch (error) {
    if (!(error instanceof HostError) || isAway(error) || error.code === "rate-limited")
      throw error;
    if (!error.result)
      return { status: "invalid", message: error.message, revision: envelope.revision };
    // It had arrived before, and only the answer was lost.
    answer = error.result;
  }
  /** @type {{ results: [Api.EditResult] }} */
  const { results } = await unseal(credential(), "result", answer, envelope.id);
  return { ...results[0], revision: answer.revision };
}

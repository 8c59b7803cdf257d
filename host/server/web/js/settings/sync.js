// Edits on their way to the host.
//
// An edit is sealed and stored before it is sent, and stays in the outbox until the host has
// taken it, or the person has dealt with its refusal. No sensitive value is stored unsealed.

import { HostError, isAway, send } from "../host/api.js";
import { seal, unseal } from "../host/crypto.js";
import { emit, on } from "../host/events.js";
import { credential, isOwner } from "../host/session.js";
import * as storage from "../host/storage.js";
import { toast } from "../ui/feedback.js";
import { fetchSnapshot, routeOf } from "./snapshot.js";
import { trySettings } from "./trial.js";

/** @import { Whose } from "./snapshot.js" */
/** @typedef {(Api.EditResult | { status: "invalid", message: string }) & { revision: number }} Verdict */

/**
 * @typedef {object} Stored
 * @property {Api.Envelope} envelope
 * @property {Whose} [person]
 * @property {number} [place] In its form, so that an address goes before the secret that is for it.
 * @property {Api.Envelope} [earlier] An edit that this one replaced, and that may have arrived.
 * @property {Verdict} [refusal]
 */
/** @typedef {Stored & { edit: Api.Edit }} Outgoing */

const PATIENCE_MS = 8000;
const RESEND_MS = 3000;

/**
 * @param {Omit<Api.Edit, "value">} field
 * @param {Whose} person
 */
export const slotOf = (field, person) =>
  `outbox ${JSON.stringify([field.package, field.key, field.room])}${person ?? ""}`;

/** One change to the outbox at a time, across tabs too. */
const exclusively = /** @type {<T>(work: () => Promise<T>) => Promise<T>} */ (
  (work) => navigator.locks.request("outbox", work)
);

export function keepInSync() {
  const keepSnapshot = () => (isOwner() ? fetchSnapshot().catch(() => null) : null);
  on("hello", () => resend().then(keepSnapshot));
  on("settings-changed", keepSnapshot);
}

/**
 * Without what this phone may no longer send, since its person or role has changed.
 * @returns {Promise<Outgoing[]>}
 */
export async function outbox() {
  /** @type {Stored[]} */
  const stored = await storage.readAll("outbox ");
  const mine = stored.filter(({ person }) =>
    person ? person === credential().client.person : isOwner(),
  );
  mine.sort((one, other) => (one.place ?? 0) - (other.place ?? 0));
  return Promise.all(
    mine.map(async (entry) => {
      /** @type {{ edits: [Api.Edit] }} */
      const { edits } = await unseal(credential(), "change", entry.envelope, entry.envelope.id);
      return { ...entry, edit: edits[0] };
    }),
  );
}

/** @type {(edit: Api.Edit, revision: number) => Promise<Api.Envelope>} */
const sealEdit = (edit, revision) => seal(credential(), "change", revision, { edits: [edit] });

/**
 * @param {Api.Edit[]} edits
 * @param {number} revision Of the snapshot that the person was looking at.
 * @param {Whose} person
 * @returns {Promise<Outgoing[]>} Those that are still waiting, or were refused.
 */
export async function save(edits, revision, person) {
  await exclusively(async () => {
    for (const [place, edit] of edits.entries()) {
      /** @type {Stored | undefined} */
      const old = await storage.read(slotOf(edit, person));
      const earlier = old && !old.refusal ? (old.earlier ?? old.envelope) : undefined;
      // Replacing an unsent edit must not hide a change that the first would have clashed with.
      const envelope = await sealEdit(edit, earlier?.revision ?? revision);
      await storage.write(slotOf(edit, person), { envelope, person, place, earlier });
    }
  });
  await flush();
  const slots = edits.map((edit) => slotOf(edit, person));
  return (await outbox()).filter((left) => slots.includes(slotOf(left.edit, left.person)));
}

/** @param {Outgoing} outgoing */
export async function discard({ edit, person }) {
  await exclusively(() => storage.remove(slotOf(edit, person)));
  emit("outbox");
}

/** Sends what is waiting, while nobody is watching. */
async function resend() {
  if ((await flush().catch(() => 0)) > 0)
    toast("A change that was waiting to be sent needs a look, in Settings.");
}

let nextResend = 0;

/** Sends what is waiting, has the host try what it took, and counts the refusals. */
function flush() {
  return exclusively(async () => {
    clearTimeout(nextResend);
    let refused = 0;
    /** @type {Map<string, () => unknown>} */
    const trials = new Map();
    try {
      for (const outgoing of (await outbox()).filter(({ refusal }) => !refusal)) {
        const { edit, person } = outgoing;
        const { status, revision } = await settle(outgoing);
        const subject = { owner: edit.package, person, room: edit.room, revision };
        if (status === "applied")
          trials.set(`${edit.package} ${person}`, () => trySettings(subject));
        else refused++;
      }
      for (const trial of trials.values()) void trial();
    } catch (error) {
      nextResend = setTimeout(resend, RESEND_MS);
      if (!isPassing(error)) throw error;
    } finally {
      emit("outbox");
    }
    return refused;
  });
}

/** @param {unknown} error */
const isPassing = (error) =>
  isAway(error) || (error instanceof HostError && error.code === "rate-limited");

/**
 * Takes one edit out of the outbox, or marks it as refused.
 *
 * The phone notes the revision at which it last wrote each field. It has seen that value,
 * however old its snapshot is, and so it never conflicts with itself.
 * @param {Outgoing} outgoing
 */
async function settle({ edit, envelope, person, place, earlier }) {
  const slot = slotOf(edit, person);
  const note = `written ${slot}`;
  const first = earlier && (await deliver(earlier, person));
  if (first?.status === "applied") await storage.write(note, first.revision);
  const written = Number((await storage.read(note)) ?? 0);
  if (written > envelope.revision) envelope = await sealEdit(edit, written);
  await storage.write(slot, { envelope, person, place });

  const verdict = await deliver(envelope, person);
  if (verdict.status === "applied") {
    await storage.remove(slot);
    await storage.write(note, verdict.revision);
  } else {
    await storage.write(slot, { envelope, person, refusal: verdict });
    // After a restore the note is ahead of the host, and would make every edit conflict.
    if (verdict.status === "conflict") await storage.remove(note);
  }
  return verdict;
}

/**
 * @param {Api.Envelope} envelope
 * @param {Whose} person
 * @returns {Promise<Verdict>}
 */
async function deliver(envelope, person) {
  /** @type {Api.Envelope} */
  let answer;
  try {
    answer = await send("POST", routeOf(person), envelope, { patience: PATIENCE_MS });
  } catch (error) {
    if (!(error instanceof HostError) || isPassing(error)) throw error;
    if (!error.result)
      return { status: "invalid", message: error.message, revision: envelope.revision };
    // It had arrived before, and only the answer was lost.
    answer = error.result;
  }
  /** @type {{ results: [Api.EditResult] }} */
  const { results } = await unseal(credential(), "result", answer, envelope.id);
  return { ...results[0], revision: answer.revision };
}

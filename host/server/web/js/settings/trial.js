// Having the host try a package's settings, and saying what came of it.

import { path, send } from "../host/api.js";
import { newId } from "../host/crypto.js";
import { emit } from "../host/events.js";
import { notice } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { explain } from "../ui/format.js";
import { plain } from "../ui/plain.js";
import { routeOf } from "./snapshot.js";

/** @import { Whose } from "./snapshot.js" */

/**
 * @typedef {object} Subject
 * @property {string} owner The package.
 * @property {Whose} [person]
 * @property {string | null} [room]
 * @property {number} revision Of the settings that are tried.
 */
/** @typedef {{ status: Api.Trying["status"] | "trying" | "unknown", message?: string }} Outcome */
/** @typedef {Subject & Outcome & { ended?: Promise<Outcome> }} Trial */

const PATIENCE_MS = 60_000;

/**
 * The latest of each package, for as long as the app is open.
 * @type {Map<string, Trial>}
 */
const trials = new Map();

/** @type {(owner: string, person: Whose) => string} */
const keyOf = (owner, person) => `${owner} ${person ?? ""}`;

/** @type {(owner: string, person?: Whose) => Trial | undefined} */
export const trialOf = (owner, person) => trials.get(keyOf(owner, person));

/** @param {Subject} subject */
export function trySettings({ owner, person, room, revision }) {
  /** @type {Trial} */
  const trial = { owner, person, room, revision, status: "trying" };
  trials.set(keyOf(owner, person), trial);
  emit("outbox");
  const route = routeOf(person) + path`/${owner}/check`;
  // With a key of its own, it cannot get the answer that was about earlier values.
  /** @type {Promise<Outcome>} */
  const asking = send("POST", route, { room }, { patience: PATIENCE_MS, key: newId() });
  trial.ended = asking
    .catch((error) => ({ status: /** @type {const} */ ("unknown"), message: explain(error) }))
    .then((outcome) => {
      Object.assign(trial, outcome);
      emit("outbox");
      return outcome;
    });
  return trial.ended;
}

/**
 * Once the settings have changed, good news is dropped, and bad news is checked again.
 * @param {number} revision
 * @param {Whose} person
 */
export function renewTrials(revision, person) {
  for (const [key, trial] of trials) {
    if (trial.person !== person || trial.revision >= revision || trial.status === "trying")
      continue;
    if (isTrouble(trial)) void trySettings({ ...trial, revision });
    else trials.delete(key);
  }
}

/** @param {Outcome} outcome */
const isTrouble = ({ status }) => ["fails", "incomplete", "unknown"].includes(status);

export const HEADLINES = {
  trying: "Trying it…",
  works: "It works",
  fails: "It doesn’t work",
  incomplete: "Not ready yet",
  unknown: "It could not be tried",
  untried: "Saved",
};

/**
 * @param {Trial | undefined} trial
 * @param {string} [whyUntried]
 */
export function trialNotice(trial, whyUntried = "") {
  if (!trial) return null;
  const { status, message } = trial;
  const element = notice(
    isTrouble(trial) ? "warn" : "info",
    HEADLINES[status],
    status === "untried" ? whyUntried : plain(message ?? ""),
    (status === "fails" || status === "unknown") && button("Try again", () => trySettings(trial)),
  );
  element.role = "status";
  return element;
}

// The models that the home lacks, and fetching them.

import { get, send } from "../host/api.js";
import { badge, card, hint, notice, row } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { capital, dotted, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";

/** @import { Children } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */

/** @type {Record<string, [IconName, string] | undefined>} */
const ROLES = {
  speech: ["microphone", "Hearing you"],
  embedding: ["talk", "Understanding you"],
  llm: ["scene", "Conversation"],
  voice: ["speaker", "A voice"],
};

const megabytes = (/** @type {number} */ bytes) => Math.round(bytes / 1e6);

/**
 * @param {AbortSignal} signal
 * @param {(models: Api.Models) => Children} draw
 */
function followModels(signal, draw) {
  const load = () => /** @type {Promise<Api.Models>} */ (get("/models"));
  return live({ signal, follows: ["models-changed", "home-changed"], load, draw });
}

/**
 * @param {AbortSignal} signal
 * @param {Children} [whenComplete] Shown when nothing is lacking.
 * @returns {HTMLElement}
 */
export function modelsPanel(signal, whenComplete) {
  const begin = () => send("POST", "/models").then(view.refresh);
  const view = followModels(signal, (models) => {
    const { lacking, fetching, failures } = models;
    if (lacking.length === 0 && !fetching && failures.length === 0) return whenComplete;
    const roles = [...new Set(lacking.map(({ role }) => role))];
    const next = button(failures.length > 0 ? "Try again" : "Fetch them", begin, "primary");
    return h(
      "div",
      { class: "stack tight" },
      roles.length > 0 && card(roles.map((role) => roleRow(role, models))),
      fetching ? progress(fetching, lacking) : next,
      failures.length > 0 && failureNotice(failures),
      fetching && hint("You can go on meanwhile, or close the app."),
    );
  });
  return view.element;
}

/**
 * Only how far fetching has come, for while the person is busy with something else.
 * @param {AbortSignal} signal
 */
export function modelsProgress(signal) {
  const { element } = followModels(signal, ({ fetching, lacking }) =>
    fetching ? progress(fetching, lacking) : null,
  );
  // There is usually nothing to wait for.
  element.replaceChildren();
  return element;
}

/**
 * @param {string} role
 * @param {Api.Models} models
 */
function roleRow(role, { lacking, fetching, failures }) {
  const [icon, title] = ROLES[role] ?? ["package", words(role)];
  const models = lacking.filter((model) => model.role === role);
  const size = megabytes(models.reduce((sum, { bytes }) => sum + bytes, 0));
  const isBusy = models.some(({ name }) => name === fetching?.model);
  const note = isBusy
    ? badge("Fetching", "good")
    : failures.length > 0 && badge("Incomplete", "warn");
  return row({ icon, title, detail: `${size} MB to fetch`, note });
}

/**
 * @param {Api.Download} download
 * @param {Api.ModelStatus[]} lacking
 */
function progress({ model, done, total }, lacking) {
  const role = lacking.find(({ name }) => name === model)?.role ?? "";
  const hasSize = total !== null && megabytes(total) > 0;
  const amount = hasSize ? `${megabytes(done)} of ${megabytes(total)} MB` : "getting ready";
  return h(
    "div",
    { class: "fetching" },
    hint(dotted(ROLES[role]?.[1] ?? "Models", amount)),
    h("progress", { "aria-label": "Fetching models", max: total || 1, value: hasSize && done }),
  );
}

/** @param {string[]} failures */
function failureNotice(failures) {
  // What follows the first sentence is advice for a terminal.
  const cause = (/** @type {string} */ failure) =>
    /\b[A-Z]+_OFFLINE\b/.test(failure)
      ? "Downloads are switched off on that computer."
      : capital(plain(failure.split(/(?<=\.) |\n/)[0] ?? ""));
  const causes = [...new Set(failures.map(cause))].map((text) => h("p", {}, text));
  return notice(
    "warn",
    "Not everything could be fetched",
    "Check that the computer where Jarvis runs is online and has room. What has arrived is kept.",
    h("details", { class: "causes" }, h("summary", {}, "What went wrong"), causes),
  );
}

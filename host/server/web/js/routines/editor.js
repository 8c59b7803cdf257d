// Editing a routine or a trigger: in a form, or as its file where a form would lose something.

import { get } from "../host/api.js";
import { buttons, notice } from "../ui/cards.js";
import { VERBATIM, button, field, form } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { capital, words } from "../ui/format.js";
import { confirm, sheet } from "../ui/sheet.js";
import { startOf } from "./describe.js";
import { isSame } from "./parts.js";
import { routineForm } from "./routine-form.js";
import * as store from "./store.js";
import { triggerForm } from "./trigger-form.js";

/** @import { Keys } from "./parts.js" */

/** @typedef {(keys: Keys, title: string, devices: Api.Device[]) => { element: HTMLElement, keys: () => Keys, fault: () => string | false }} Form */
/** @typedef {{ element: HTMLElement, body: () => object, fault?: () => string | false }} Fields */
/** @typedef {{ fields: Fields, untouched: object, file?: Api.RoutineFile }} Draft */

/** @type {Map<string, Draft>} However its sheet is closed, a draft is there at the next opening. */
const drafts = new Map();

/** @param {"routine" | "trigger"} kind */
export const createRoutine = (kind) => open(kind);

/** @param {Api.RoutineSummary} routine */
export const editRoutine = (routine) => open(routine.when ? "trigger" : "routine", routine);

/**
 * @param {"routine" | "trigger"} kind
 * @param {Api.RoutineSummary} [routine]
 */
async function open(kind, routine) {
  const id = routine ? `edit ${routine.name}` : `new ${kind}`;
  const isResumed = drafts.has(id);
  const place = location.hash;
  const draft = drafts.get(id) ?? (await begin(kind, routine));
  if (location.hash !== place || document.querySelector("dialog[open]")) return;
  const isEdited = () => !isSame(draft.fields.body(), draft.untouched);
  let isOver = false;

  const closed = sheet(routine?.title ?? `New ${kind}`, (close) => {
    function finish() {
      isOver = true;
      drafts.delete(id);
      close();
    }
    const fields = h("div", {}, draft.fields.element);
    const clash = h("div", { role: "alert" });

    /** @param {string} [revision] The one to replace. With none, it is saved as a new routine. */
    async function save(revision) {
      const fault = draft.fields.fault?.();
      if (fault) throw new Error(fault);
      const body = draft.fields.body();
      fill(clash);
      try {
        await (routine && revision
          ? store.save(routine.name, { ...body, revision })
          : store.create(body));
        finish();
      } catch (error) {
        if (routine && ["conflict", "not-found"].some((code) => store.isRefusal(error, code))) {
          fill(clash, await conflict(routine.name, save, finish));
          return clash.scrollIntoView({ block: "nearest" });
        }
        if (!(error instanceof Error) || "text" in body) throw error;
        throw new Error(store.withoutPlace(error.message), { cause: error });
      }
    }

    const asText = button(
      "Edit as text",
      () => {
        draft.fields = textFields(draft.file?.text ?? "");
        draft.untouched = draft.fields.body();
        fill(fields, draft.fields.element);
        asText.remove();
      },
      "plain",
    );
    // The text is the saved file's, so going there would lose what has been typed.
    fields.addEventListener("input", () => (asText.hidden = isEdited()));

    return [
      isResumed &&
        notice("info", "Your draft is not saved yet", "", button("Discard the draft", finish)),
      form("Save", () => save(draft.file?.revision), fields, clash),
      routine && !isResumed && "keys" in draft.untouched && asText,
      routine && !routine.package && removal(routine, finish),
    ];
  });

  void closed.then(() => {
    if (isOver || !isEdited()) return void drafts.delete(id);
    drafts.set(id, draft);
    toast("Not saved. Your draft will be there when you open it again.");
  });
}

/**
 * @param {"routine" | "trigger"} kind
 * @param {Api.RoutineSummary} [routine]
 * @returns {Promise<Draft>}
 */
async function begin(kind, routine) {
  const [file, { devices }] = await Promise.all([
    routine && store.read(routine.name),
    /** @type {Promise<Api.Devices>} */ (get(`/devices?states=${kind === "trigger"}`)),
  ]);
  if (file && (!file.keys || routine?.error)) {
    const fields = textFields(file.text);
    return { fields, untouched: fields.body(), file };
  }
  const keys = file?.keys ?? {};
  const make = kind === "trigger" ? triggerForm : routineForm;
  const shown = make(keys, String(keys.title ?? routine?.title ?? ""), devices);
  const fields = { ...shown, body: () => ({ keys: shown.keys() }) };
  return { fields, untouched: fields.body(), file };
}

/** @type {(text: string) => Fields} */
function textFields(text) {
  const area = h("textarea", { ...VERBATIM, class: "code", rows: 14, required: true }, text);
  return {
    element: field("The routine’s file", area, "Jarvis checks it before it is saved."),
    body: () => ({ text: area.value }),
  };
}

/**
 * @param {string} name
 * @param {(revision?: string) => unknown} save
 * @param {() => void} giveWay
 */
async function conflict(name, save, giveWay) {
  // Read first, so that a change after the one that is shown is a conflict again.
  const file = await store.read(name).catch((error) => {
    if (!store.isRefusal(error, "not-found")) throw error;
  });
  const theirs = (await store.list()).find((routine) => routine.name === name);
  const useMine = button("Use mine", () => save(file?.revision), "primary");
  if (!file || !theirs) {
    const choice = buttons(button("Leave it deleted", giveWay), useMine);
    return notice("warn", "It has been deleted meanwhile", "", choice);
  }
  const reply = file.keys?.reply && `Says “${file.keys.reply}”`;
  const facts = [...startOf(theirs), ...theirs.steps, reply, !theirs.enabled && "Switched off"];
  return notice(
    "warn",
    "Someone else has changed this meanwhile",
    `Theirs is called “${theirs.title}”:`,
    h(
      "ul",
      { class: "theirs-routine" },
      facts.filter(Boolean).map((fact) => h("li", {}, capital(String(fact)))),
    ),
    buttons(button("Keep theirs", giveWay), useMine),
  );
}

/**
 * @param {Api.RoutineSummary} routine
 * @param {() => void} finish
 */
function removal(routine, finish) {
  const verb = routine.replaces ? "Undo my edits" : "Delete";
  const remove = () => store.remove(routine).then(finish);
  const text = routine.replaces
    ? `The one from ${words(routine.replaces)} comes back, and yours can’t.`
    : "It can’t be brought back.";
  const ask = () => confirm({ title: `${verb}?`, text, verb }, remove);
  return button(verb, store.canComeBack(routine) ? remove : ask, "destructive");
}

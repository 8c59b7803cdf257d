// Editing a routine: as a form if it is simple, and as its file if not.

import { path, send } from "../host/api.js";
import { card, row } from "../ui/cards.js";
import { VERBATIM, button, field, form, input, toggle, weekdays } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { words } from "../ui/format.js";
import { confirm, sheet } from "../ui/sheet.js";
import { blank, fromToml, toToml } from "./file.js";

/** @typedef {{ fields: HTMLElement[], text: () => string }} Editor */

/**
 * @param {Api.RoutineSummary & { text: string } | null} existing
 * @param {string[]} taken The names that a new routine must not have.
 */
export function editRoutine(existing, taken) {
  const simple = existing ? fromToml(existing.text) : blank();
  let editor = simple ? formEditor(simple) : textEditor(existing?.text ?? "");
  const name = input({ required: true, maxlength: 64, placeholder: "Good night" });
  const fields = h("div", { class: "stack" }, editor.fields);

  async function save() {
    const chosen = existing?.name ?? fileName(name.value);
    if (!chosen) throw new Error("The name needs a letter or a digit.");
    if (!existing && taken.includes(chosen))
      throw new Error("There is already a routine with that name.");
    await send("PUT", path`/routines/${chosen}`, { text: editor.text() });
  }

  const asText = button(
    "Edit as text",
    () => {
      editor = textEditor(editor.text());
      fill(fields, editor.fields);
      asText.remove();
    },
    "plain",
  );

  return sheet(existing ? words(existing.name) : "New routine", (close) => [
    form("Save", () => save().then(close), !existing && field("Name", name), fields),
    simple && asText,
    existing && !existing.package && removal(existing, close),
  ]);
}

/** @param {string} name */
const fileName = (name) =>
  (
    name
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  ).join("-");

/**
 * @param {Api.RoutineSummary} routine
 * @param {() => void} close
 */
function removal({ name, replaces }, close) {
  const verb = replaces ? "Undo my edits" : "Delete";
  const text = replaces
    ? `The one from ${words(replaces)} comes back.`
    : "It can’t be brought back.";
  const remove = () => send("DELETE", path`/routines/${name}`).then(close);
  return button(verb, () => confirm({ title: `${verb}?`, text, verb }, remove), "destructive");
}

/** @type {(text: string) => Editor} */
function textEditor(text) {
  const area = h("textarea", { ...VERBATIM, class: "code", rows: 14, required: true }, text);
  return {
    fields: [field("The routine’s file", area, "Jarvis checks it before it is saved.")],
    text: () => area.value,
  };
}

/** @type {(routine: import("./file.js").Simple) => Editor} */
function formEditor(routine) {
  const phrases = h("textarea", { rows: 2, placeholder: "good night" }, routine.phrases.join("\n"));
  const sentences = h(
    "textarea",
    { rows: 4, required: true, placeholder: "turn off all the lights" },
    routine.sentences.join("\n"),
  );
  const time = input({ type: "time", value: routine.time });
  const days = weekdays("Only on", routine.days);
  const reply = input({ value: routine.reply, placeholder: "Sleep well." });
  let { enabled } = routine;
  const lines = (/** @type {HTMLTextAreaElement} */ area) =>
    area.value
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
  return {
    fields: [
      field("When I say", phrases, "One phrase on each line."),
      field("Or at", time),
      days.element,
      field("Do this", sentences, "One request on each line, as you would say it."),
      field("Then say", reply),
      card(
        row({ title: "Enabled", controls: toggle("Enabled", enabled, (isOn) => (enabled = isOn)) }),
      ),
    ],
    text: () =>
      toToml({
        ...routine,
        enabled,
        phrases: lines(phrases),
        sentences: lines(sentences),
        time: time.value,
        days: days.chosen(),
        reply: reply.value.trim(),
      }),
  };
}

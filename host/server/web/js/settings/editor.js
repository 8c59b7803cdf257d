// The form for one setting, or for several that belong together.

import { hint } from "../ui/cards.js";
import { VERBATIM, button, field, form, input, select } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { listed } from "../ui/format.js";
import { plain } from "../ui/plain.js";
import { confirm, sheet } from "../ui/sheet.js";
import { labelOf } from "./fields.js";
import { discard, save } from "./sync.js";
import { HEADLINES, trialOf, trySettings } from "./trial.js";

/** @import { Field, Settings } from "./fields.js" */

/** Advice to go and set a value, which makes no sense in the form that sets it. */
const SET_IT = /\b(to|with) `jarvis secret set[^`]*`/g;

/**
 * @param {string} what Such as "the token".
 * @param {string[]} places Hosts, and `setting:KEY` for an address that the person gives.
 */
export function sealedHint(what, places) {
  const named = places.map((it) => (it.startsWith("setting:") ? "the address that you give" : it));
  const text = `The package can’t read ${what}, which Jarvis sends only to ${listed([...new Set(named)])}.`;
  return named.length > 0 && hint(text);
}

/**
 * @param {Settings} settings What is on the screen now. A later change by someone else is a conflict.
 * @param {Field[]} fields Of one package.
 * @param {object} options
 * @param {string} options.title
 * @param {string[]} [options.rooms] To choose from, when it is for a room that has no value yet.
 * @param {Record<string, string>} [options.suggested] Values to start from, by key.
 * @param {Field} [options.removable]
 */
export function editSettings(settings, fields, { title, rooms, suggested, removable }) {
  const { snapshot, person } = settings;
  const roomChoice = rooms && select(rooms.map((name) => [name]));
  const entries = fields.map((field) => entryFor(field, fields.length === 1, suggested));
  const progress = h("p", { class: "hint", role: "status" });
  const owner = fields[0]?.owner ?? "";

  return sheet(title, (close) => {
    async function submit() {
      const changed = entries.filter(({ isChanged }) => isChanged());
      const edits = changed.map(({ field, value }) => editOf(field, value(), roomChoice?.value));
      const left = await save(edits, snapshot.revision, person);
      const invalid = left.filter(({ refusal }) => refusal?.status === "invalid");
      for (const outgoing of invalid) await discard(outgoing);
      const [refusal] = invalid.map(({ refusal }) => refusal);
      if (refusal?.status === "invalid") throw new Error(refusal.message);
      for (const entry of changed) entry.noteSaved();
      if (left.length > 0) {
        close();
        return tellOfUnsaved(left);
      }

      progress.textContent = "Saved. Trying it…";
      if (edits.length === 0) void trySettings({ owner, person, revision: snapshot.revision });
      const { status = "untried", message = "" } = (await trialOf(owner, person)?.ended) ?? {};
      progress.textContent = "";
      // The form stays open, since what is wrong is probably in it.
      if (status === "fails")
        throw new Error(`Saved, but it doesn’t work. ${message.replace(SET_IT, "here")}`);
      close();
      toast(status === "untried" ? "Saved." : `Saved. ${HEADLINES[status]}.`);
    }
    const places = fields.flatMap(({ setting }) => setting.sealed_to);
    const sealed = fields.filter(({ setting }) => setting.sealed_to.length > 0);
    const hasSecret = fields.some(({ setting }) => setting.sensitive);
    return [
      form(
        "Save",
        submit,
        roomChoice && field("Room", roomChoice),
        entries.map(({ element }) => element),
        hasSecret && hint("A secret is encrypted on this phone, and never shown again."),
        sealedHint(listed(sealed.map(({ setting }) => `“${labelOf(setting)}”`)), places),
        progress,
      ),
      removable?.isSet && removeButton(settings, removable, close),
    ];
  });
}

/** @type {(field: Field, value: string | null, otherRoom?: string) => Api.Edit} */
const editOf = ({ owner, setting, room }, value, otherRoom) => ({
  package: owner,
  key: setting.key,
  room: otherRoom ?? room,
  value,
});

/** @param {import("./sync.js").Outgoing[]} left */
function tellOfUnsaved(left) {
  if (!left.some(({ refusal }) => refusal))
    return toast("It didn’t get through. This phone will keep trying.");
  document.querySelector(".page")?.scrollTo(0, 0);
  toast("Not saved yet. Choose which to keep.");
}

/**
 * A value that can be read can be put back. A secret cannot, so the person is asked first.
 * @param {Settings} settings
 * @param {Field} target
 * @param {() => void} close
 */
function removeButton({ snapshot, person }, target, close) {
  const { setting, room, value } = target;
  const label = labelOf(setting);
  const set = (/** @type {string | null} */ value) =>
    save([editOf(target, value)], snapshot.revision, person);
  async function remove() {
    const left = await set(null);
    close();
    if (left.length > 0) tellOfUnsaved(left);
    else toast(`Removed “${label}”.`, setting.sensitive ? undefined : () => set(value));
  }
  const text = "It cannot be brought back, only typed in again.";
  const ask = () => confirm({ title: `Remove “${label}”?`, text, verb: "Remove" }, remove);
  return button(
    setting.default || room ? "Go back to the usual value" : `Remove “${label}”`,
    setting.sensitive ? ask : remove,
    "plain",
  );
}

/**
 * @param {Field} target
 * @param {boolean} isAlone Otherwise it may be left as it is, or empty.
 * @param {Record<string, string>} [suggested]
 */
function entryFor(target, isAlone, suggested) {
  const { setting, isSet } = target;
  let saved = target.value ?? setting.default ?? "";
  const control = controlFor(setting, suggested?.[setting.key] ?? saved);
  const isHidden = setting.sensitive && isSet;
  control.required = isAlone || (setting.required && !isHidden);
  control.autofocus = isAlone || (control.required && !control.value);
  if (isHidden && !isAlone) control.setAttribute("placeholder", "Set, and hidden");
  const name = `${labelOf(setting)}${setting.required ? "" : " (optional)"}`;
  const label = isAlone ? (isHidden ? "New value" : "Value") : name;
  return {
    field: target,
    element: field(label, control, plain(setting.description)),
    value: () => control.value || null,
    isChanged: () =>
      isAlone || (setting.sensitive ? control.value !== "" : control.value !== saved),
    noteSaved: () => (saved = control.value),
  };
}

/**
 * @param {Api.Setting} setting
 * @param {string} value
 */
function controlFor({ type, choices, sensitive }, value) {
  const unset = value ? [] : [["", "Not set"]];
  if (type === "bool") return select([...unset, ["true", "On"], ["false", "Off"]], value);
  if (choices.length > 0) return select([...unset, ...choices.map((choice) => [choice])], value);
  if (sensitive) return input({ ...VERBATIM, type: "password", autocomplete: "new-password" });
  if (type === "int" || type === "number")
    return input({ ...VERBATIM, value, type: "number", step: type === "int" ? 1 : "any" });
  return input({ ...VERBATIM, value, inputmode: type === "url" ? "url" : "text" });
}

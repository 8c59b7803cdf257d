// The form for one setting, made from its package's declaration.

import { hint } from "../ui/cards.js";
import { VERBATIM, button, field, form, input, select } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { capital, listed, words } from "../ui/format.js";
import { sheet } from "../ui/sheet.js";
import { discard, save } from "./sync.js";

/**
 * @typedef {object} Field
 * @property {string} owner The package.
 * @property {Api.Setting} setting
 * @property {string | null} room
 * @property {boolean} isSet
 * @property {string | null} value Null if it is sensitive or not set.
 */

/** @param {Api.Setting} setting */
export const labelOf = ({ name, key }) =>
  capital(name && name !== key ? name : key.toLowerCase().replaceAll("_", " "));

/**
 * @param {string} what Such as "the token".
 * @param {string[]} places Hosts, and `setting:KEY` for an address that the person gives.
 */
export function sealedHint(what, places) {
  const named = places.map((place) => {
    const key = /^setting:(\w+)$/.exec(place)?.[1];
    return key ? `the address that you set as its ${words(key).toLowerCase()}` : place;
  });
  return (
    named.length > 0 && hint(`The package can’t read ${what}. It is sent only to ${listed(named)}.`)
  );
}

/**
 * @param {Field} target
 * @param {number} revision What is on the screen now. A later change by someone else is a conflict.
 * @param {string[]} [rooms] To choose from, when it is for a room that has no value yet.
 */
export function editSetting({ owner, setting, room, isSet, value }, revision, rooms) {
  const label = labelOf(setting);
  const control = controlFor(setting, value ?? setting.default ?? "");
  const roomChoice = rooms && select(rooms.map((name) => [name]));

  void sheet(room ? `${label} in ${room}` : label, (close) => {
    async function submit(/** @type {string | null} */ value) {
      const edit = { package: owner, key: setting.key, room: roomChoice?.value ?? room, value };
      const left = await save(edit, revision);
      if (left?.refusal?.status === "invalid") {
        await discard(edit);
        throw new Error(left.refusal.message ?? "Jarvis did not accept that value.");
      }
      close();
      if (!left) return toast("Saved.");
      if (!left.refusal) return toast("It will be sent when Jarvis is back.");
      document.querySelector(".page")?.scrollTo(0, 0);
      toast("Not saved yet. Choose which to keep.");
    }
    return [
      form(
        "Save",
        () => submit(control.value),
        roomChoice && field("Room", roomChoice),
        field(setting.sensitive && isSet ? "New value" : "Value", control, setting.description),
        setting.sensitive && hint("It is encrypted on this phone, and never shown again."),
        sealedHint("it", setting.sealed_to),
      ),
      isSet &&
        button(
          setting.default || room ? "Go back to the usual value" : "Remove this value",
          () => submit(null),
          "plain",
        ),
    ];
  });
}

/**
 * @param {Api.Setting} setting
 * @param {string} value
 */
function controlFor({ type, choices, sensitive }, value) {
  if (type === "bool")
    return select(
      [
        ["true", "On"],
        ["false", "Off"],
      ],
      value,
    );
  if (choices.length > 0)
    return select(
      choices.map((choice) => [choice]),
      value,
    );
  const common = { ...VERBATIM, required: true, autofocus: true };
  if (sensitive) return h("input", { ...common, type: "password", autocomplete: "new-password" });
  if (type === "int" || type === "number")
    return input({ ...common, value, type: "number", step: type === "int" ? 1 : "any" });
  return input({ ...common, value, inputmode: type === "url" ? "url" : "text" });
}

// The fields that routines and triggers share.

import { field, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { capital, dotted, words } from "../ui/format.js";
import { roomField } from "../ui/rooms.js";
import { flag, tableList, textOf } from "./parts.js";

/** @import { Keys, Part } from "./parts.js" */

/**
 * @param {Keys} keys
 * @param {Api.Device[]} devices
 */
export function steps(keys, devices) {
  /** @type {(step: Keys, number: number) => Part} */
  function edit(step, number) {
    if (step.command) {
      const text = h("p", { class: "fixed-step" }, describeCall(step, devices));
      return { element: text, keys: () => step };
    }
    const box = input({
      value: step.sentence,
      placeholder: number === 1 ? "turn off all the lights" : undefined,
      "aria-label": `Step ${number}`,
    });
    return {
      element: h("div", { class: "field" }, box),
      // A "yes" that was given in advance was for other words.
      keys: () => (textOf(box) ? { ...step, sentence: textOf(box), confirmed: undefined } : {}),
    };
  }
  const isNew = Object.keys(keys).length === 0;
  const tables = keys.steps ?? (isNew ? [{}] : []);
  return tableList({
    key: "steps",
    legend: "Do this, as you would say it",
    noun: "step",
    tables,
    edit,
  });
}

/**
 * "Unlock · Front Door": a command's arguments say more to a person than its name does.
 * @param {Keys} step
 * @param {Api.Device[]} devices
 */
function describeCall(step, devices) {
  const named = (/** @type {unknown} */ value) =>
    devices.find(({ id }) => id === value)?.name ?? words(String(value));
  const values = Object.values(step.arguments ?? {}).flat();
  const said = values.filter((value) => ["string", "number"].includes(typeof value)).map(named);
  return capital(dotted(...said, step.confirmed && "without asking")) || words(step.command);
}

/** @type {(keys: Keys, none: string) => Part} */
export function room(keys, none) {
  const { element, chosen } = roomField("Room", keys.room, none);
  return { element, keys: () => ({ room: chosen() || undefined }) };
}

/**
 * Shown only where there is one, so that it can be kept true.
 * @type {(keys: Keys) => Part}
 */
export function description(keys) {
  const box = input({ value: keys.description });
  return {
    element: Boolean(keys.description) && !keys["made-by"] && field("Description", box),
    keys: () => ({ description: textOf(box) }),
  };
}

/** @param {Keys} keys */
export const enabled = (keys) =>
  flag(keys, { key: "enabled", title: "Switched on", usually: true });

// What a package's declarations mean for its forms.

import { capital } from "../ui/format.js";
import { slotOf } from "./sync.js";

/** @import { Snapshot, Whose } from "./snapshot.js" */
/** @import { Outgoing } from "./sync.js" */

/** @typedef {{ snapshot: Snapshot, outgoing: Outgoing[], person: Whose }} Settings */

/**
 * @typedef {object} Field
 * @property {string} owner The package.
 * @property {Api.Setting} setting
 * @property {string | null} room
 * @property {boolean} isSet
 * @property {string | null} value Null if it is sensitive or not set.
 * @property {boolean} isWaiting
 */

/** @param {Api.Setting} setting */
export const labelOf = ({ name, key }) =>
  capital(name && name !== key ? name : key.toLowerCase().replaceAll("_", " "));

/**
 * @param {Api.Setting} setting
 * @param {string} value
 */
export const readable = ({ type }, value) =>
  type === "bool" ? (value === "true" ? "On" : "Off") : value;

/**
 * With the value that will hold once the outbox is empty.
 * @param {Settings} settings
 * @param {Api.Configurable} owner
 * @param {Api.Setting} setting
 * @param {string | null} [room]
 * @returns {Field}
 */
export function fieldOf({ outgoing, person }, owner, setting, room = null) {
  const slot = slotOf({ package: owner.name, key: setting.key, room }, person);
  const waiting = outgoing.find(({ edit, refusal }) => !refusal && slotOf(edit, person) === slot);
  const stored = setting.values.find((value) => value.room === room);
  const value = setting.sensitive ? null : ((waiting?.edit ?? stored)?.value ?? null);
  const isSet = waiting ? waiting.edit.value !== null : stored !== undefined;
  return { owner: owner.name, setting, room, value, isSet, isWaiting: Boolean(waiting) };
}

/**
 * Without those that another setting's value makes pointless.
 * @param {Settings} settings
 * @param {Api.Configurable} owner
 */
export const settingsInUse = (settings, owner) =>
  owner.settings.filter(({ when }) => {
    const decider = owner.settings.find(({ key }) => key === when?.key);
    if (!decider || decider.sensitive) return true;
    const inRooms = decider.values.filter(({ room }) => room).map(({ value }) => value);
    const usual = fieldOf(settings, owner, decider).value ?? decider.default;
    return [usual, ...inRooms].some((value) => value === when?.equals);
  });

/**
 * Those that only work together: what the package cannot do without, and an address with the
 * secrets that go to it. They share a form.
 * @param {Settings} settings
 * @param {Api.Configurable} owner
 */
export function connectionOf(settings, owner) {
  const inUse = settingsInUse(settings, owner);
  const places = inUse.flatMap(({ sealed_to }) => sealed_to);
  const isEssential = (/** @type {Api.Setting} */ setting) =>
    (setting.required && setting.default === null) ||
    places.includes(`setting:${setting.key}`) ||
    setting.sealed_to.some((place) => place.startsWith("setting:"));
  // What lies between them, such as a user name, belongs with them.
  const [first, last] = [inUse.findIndex(isEssential), inUse.map(isEssential).lastIndexOf(true)];
  return inUse
    .slice(first, last + 1)
    .filter((setting) => isEssential(setting) || setting.default === null)
    .map((setting) => fieldOf(settings, owner, setting));
}

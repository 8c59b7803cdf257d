// What starts a trigger, and what must then be so: its `when` and `if` tables.

import { field, input, select, weekdays } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { whoseClock } from "../ui/format.js";
import { deviceCheck } from "./device-check.js";

/** @import { Keys, Part } from "./parts.js" */

/** @typedef {Part & { words?: () => string }} Fields */
/** @typedef {[key: string, label: string, make: (table: Keys) => Fields]} Kind */

const MINUTES = { h: 60, m: 1, s: 1 / 60 };

/**
 * @param {Keys} table
 * @param {Api.Device[]} devices
 */
export function occasion(table, devices) {
  return oneOf("What happens", table, table.sun ?? (table.at ? "at" : "device"), [
    ["device", "A device changes", (table) => change(table, devices)],
    ["sunrise", "The sun rises", (table) => sun("sunrise", table)],
    ["sunset", "The sun sets", (table) => sun("sunset", table)],
    ["at", "It is a time of day", clock],
  ]);
}

/**
 * @param {Keys} table One of those that `singly` gives.
 * @param {Api.Device[]} devices
 */
export function condition(table, devices) {
  const light = (/** @type {boolean} */ dark) => () => ({ element: null, keys: () => ({ dark }) });
  const kind = table.device ? "device" : table.days ? "days" : "hours";
  return oneOf("Condition", table, "dark" in table ? (table.dark ? "dark" : "light") : kind, [
    ["hours", "It is between two times", hours],
    ["days", "It is one of these days", days],
    ["dark", "It is dark", light(true)],
    ["light", "It is daylight", light(false)],
    ["device", "A device is in a state", (table) => deviceCheck(table, devices)],
  ]);
}

/**
 * One table may hold several conditions.
 * @type {(table: Keys) => Keys[]}
 */
export function singly({ after, before, days, dark, ...check }) {
  const tables = [check, { after, before }, { days }, { dark }];
  return tables.map((it) => JSON.parse(JSON.stringify(it))).filter((it) => Object.keys(it).length);
}

/**
 * @param {string} label
 * @param {Keys} table
 * @param {string} chosen
 * @param {Kind[]} kinds
 */
function oneOf(label, table, chosen, kinds) {
  const menu = select(
    kinds.map(([key, label]) => [key, label]),
    chosen,
  );
  menu.ariaLabel = label;
  const all = kinds.map(([key, , make]) => make(key === chosen ? table : {}));
  const current = () => /** @type {Fields} */ (all[menu.selectedIndex]);
  const fields = h("div", { class: "stack tight" }, current().element);
  menu.addEventListener("change", () => fill(fields, current().element));
  return {
    element: [h("div", { class: "field" }, menu), fields],
    keys: () => current().keys(),
    words: () => current().words?.() ?? "",
  };
}

/** @param {string} [length] Such as "1h 30m" or "-1800s". */
function minutesOf(length = "") {
  const amounts = [...length.toLowerCase().matchAll(/([\d.]+)\s*([hms])/g)];
  const each = amounts.map(
    ([, amount, unit]) => Number(amount) * MINUTES[/** @type {"h"} */ (unit)],
  );
  return Number(each.reduce((sum, minutes) => sum + minutes, 0).toFixed(3));
}

/**
 * @param {string | undefined} length
 * @param {number} max
 */
function minutesBox(length, max) {
  const box = input({ type: "number", min: 0, max, step: "any", value: minutesOf(length) || "" });
  const seconds = () => Math.round(Number(box.value) * 60);
  const written = () => (seconds() % 60 ? `${seconds()}s` : `${seconds() / 60}m`);
  return { box, length: () => (seconds() ? written() : undefined) };
}

/** @type {(table: Keys, devices: Api.Device[]) => Fields} */
function change(table, devices) {
  const check = deviceCheck(table, devices);
  const { box, length } = minutesBox(table.for, 30 * 24 * 60);
  box.placeholder = "At once";
  return {
    element: [...check.element, field("For how many minutes", box)],
    keys: () => ({ ...check.keys(), for: length() }),
    words: () => `When ${check.words()}${length() ? ` for ${box.value} min` : ""}`,
  };
}

/** @type {(name: string, table: Keys) => Fields} */
function sun(name, table) {
  const { box, length } = minutesBox(table.offset, 12 * 60);
  box.placeholder = "0";
  const isBefore = /^\s*-|ago\s*$/.test(table.offset ?? "");
  const side = select(
    [
      ["before", "Before"],
      ["after", "After"],
    ],
    isBefore ? "before" : "after",
  );
  return {
    element: h("div", { class: "pair" }, field("Minutes", box), field("Before or after", side)),
    keys: () => ({
      sun: name,
      offset: length() && `${side.value === "before" ? "-" : ""}${length()}`,
    }),
    words: () => (length() ? `${box.value} min ${side.value} ${name}` : `At ${name}`),
  };
}

/** @param {string} [time] A file may say "7:30". */
const timeBox = (time) => input({ type: "time", value: time?.trim().replace(/^\d:/, "0$&") });

/** @type {(table: Keys) => Fields} */
function clock(table) {
  const time = timeBox(table.at);
  time.required = true;
  return {
    element: field("Time", time, whoseClock()),
    keys: () => ({ at: time.value }),
    words: () => `At ${time.value}`,
  };
}

/** @type {(table: Keys) => Fields} */
function hours(table) {
  const [after, before] = [timeBox(table.after), timeBox(table.before)];
  const needOne = () => (after.required = !before.value);
  before.addEventListener("input", needOne);
  needOne();
  return {
    element: [
      h("div", { class: "pair" }, field("From", after), field("Until", before)),
      h("p", { class: "hint" }, whoseClock()),
    ],
    keys: () => ({ after: after.value || undefined, before: before.value || undefined }),
  };
}

/** @type {(table: Keys) => Fields} */
function days(table) {
  const given = [table.days ?? []].flat().map((day) => day.trim().slice(0, 3).toLowerCase());
  const { element, chosen } = weekdays("Days", given);
  return { element, keys: () => ({ days: chosen() }) };
}

// How a device looks, and what one tap does to it.

import { dotted, words } from "../ui/format.js";

/** @import { IconName } from "../ui/icons.js" */

/** @type {Map<string, IconName>} By class, or else by domain. */
const ICONS = new Map(
  Object.entries(
    /** @type {const} */ ({
      alarm_control_panel: "shield",
      binary_sensor: "gauge",
      climate: "thermometer",
      cover: "blind",
      fan: "fan",
      garage: "garage",
      humidity: "drop",
      lawn_mower: "robot",
      light: "light",
      lock: "lock",
      media_player: "screen",
      number: "settings",
      person: "person",
      satellite: "speaker",
      scene: "scene",
      script: "routine",
      select: "list",
      sensor: "gauge",
      speaker: "speaker",
      temperature: "thermometer",
      vacuum: "robot",
      valve: "drop",
      water_heater: "thermometer",
      window: "window",
    }),
  ),
);

const AT_REST = [
  "off",
  "closed",
  "locked",
  "disarmed",
  "docked",
  "idle",
  "standby",
  "not_home",
  "unknown",
  "unavailable",
];
const OPENINGS = ["door", "garage", "garage_door", "gate", "opening", "window"];
/** Their state is a value, which is neither on nor off. */
const VALUES = ["sensor", "event", "number", "input_number", "select", "input_select"];

/** @param {Api.Device} device */
export const isScene = ({ domain }) => domain === "scene" || domain === "script";

/** @param {Api.Device} device */
export const isActive = (device) =>
  !VALUES.includes(device.domain) && !isScene(device) && !AT_REST.includes(device.state);

/** @param {Api.Device} device */
export const isOn = (device) => isActive(device) || device.state === "idle";

/** @param {Api.Device} device */
export const isOpening = (device) => OPENINGS.includes(device.class ?? "");

/** @param {Api.Device} device */
export const isSatellite = (device) => device.class === "satellite";

/** @typedef {Pick<Api.Device, "state" | "attributes">} State */

/** @type {(a: State, b: State) => boolean} */
export const isSameState = (a, b) =>
  a.state === b.state && JSON.stringify(a.attributes ?? {}) === JSON.stringify(b.attributes ?? {});

/** @type {(device: Api.Device) => IconName} */
export function iconOf(device) {
  if (device.state === "unlocked") return "unlock";
  return ICONS.get(device.class ?? "") ?? ICONS.get(device.domain) ?? "plug";
}

/**
 * @param {Api.Device} device
 * @param {string} attribute
 */
export function reading(device, attribute) {
  const value = device.attributes?.[attribute];
  return typeof value === "number" ? value : undefined;
}

/**
 * One of the lists of a device's own words, such as its `modes`.
 * @param {Api.Device} device
 * @param {string} attribute
 */
export function offered(device, attribute) {
  const values = device.attributes?.[attribute];
  return Array.isArray(values) ? values.filter((value) => typeof value === "string") : [];
}

/** @param {Api.Device} device */
export function summary(device) {
  const { domain, state } = device;
  if (isScene(device)) return words(domain);
  if (state === "unavailable") return "Not answering";
  if (state === "unknown") return "No reading";
  if (domain === "sensor" || domain.endsWith("number"))
    return `${state} ${device.attributes?.unit ?? ""}`.trim().replace(" %", "%");
  if (domain === "binary_sensor" && isOpening(device)) return state === "on" ? "Open" : "Closed";
  if (!isActive(device)) return words(state);

  const target = reading(device, "target_temperature");
  if (target !== undefined) return `${words(state)} · ${target}°`;
  const level =
    reading(device, "brightness") ?? reading(device, "speed") ?? reading(device, "position");
  return dotted(words(state), level !== undefined && level < 100 && `${Math.round(level)}%`);
}

/**
 * What a tap on its icon does. Locks and doors have none, since a stray thumb must not open them.
 * @param {Api.Device} device
 */
export function quickAction(device) {
  const isCurtain = ["blind", "curtain", "shade", "shutter", "awning"].includes(device.class ?? "");
  const [rest, start] = isCurtain ? ["close", "open"] : ["turn_off", "turn_on"];
  const wanted = isOn(device) ? rest : start;
  const isDoor = Boolean(device.opening_actions?.length);
  return device.actions.includes(wanted) && !isDoor ? wanted : undefined;
}

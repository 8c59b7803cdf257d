// Every control that one device has, in a sheet.

import { on } from "../host/events.js";
import { isOwner } from "../host/session.js";
import { buttons } from "../ui/cards.js";
import { action, button, iconButton, toggle } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { report } from "../ui/feedback.js";
import { dotted, words } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { sheet } from "../ui/sheet.js";
import { act } from "./act.js";
import { iconOf, isActive, isOn, isSameState, isScene, reading, summary } from "./describe.js";
import { editDevice } from "./edit.js";

/** @import { Events } from "../host/events.js" */

const PERCENT = { min: 0, max: 100, step: 1, unit: "%" };
const SLIDERS = [
  { label: "Brightness", attribute: "brightness", ...PERCENT },
  { label: "White", attribute: "color_temperature", min: 2000, max: 6500, step: 100, unit: " K" },
  { label: "Speed", attribute: "speed", ...PERCENT },
  { label: "Position", attribute: "position", ...PERCENT },
  { label: "Volume", attribute: "volume", ...PERCENT },
];
const COLOURS = ["red", "orange", "yellow", "green", "blue", "purple", "pink"];
const TRANSPORT = /** @type {const} */ (["previous", "play", "pause", "next"]);

/** @param {Api.Device} device */
export function openDevice(device) {
  void sheet(device.name, (close, signal) => {
    const panel = h("div", { class: "stack" }, controls(device));
    const follow = (/** @type {Events["device-state"]} */ news) => {
      if (news.device !== device.id || isSameState(news, device)) return;
      device = { ...device, state: news.state, attributes: news.attributes };
      fill(panel, controls(device));
    };
    on("device-state", follow, signal);
    const edit = () => {
      close();
      editDevice(device);
    };
    return [panel, isOwner() && button("Edit name and room", edit, "plain")];
  });
}

/** @param {Api.Device} device */
function controls(device) {
  const can = (/** @type {string} */ name) => device.actions.includes(name);
  const transport = TRANSPORT.filter(can).map((name) =>
    iconButton(name, words(name), () => act(device, name)),
  );
  const plain = plainActions(device).map((name) =>
    button(isScene(device) ? "Run" : words(name), () => act(device, name)),
  );
  return [
    h(
      "div",
      {
        class: `device-state ${device.domain === "light" ? "lamp" : ""}`,
        "data-active": isActive(device),
      },
      h("span", { class: "emblem" }, icon(iconOf(device))),
      h("p", { role: "status" }, dotted(summary(device), device.area)),
      hasPower(device) &&
        toggle("Power", isOn(device), (on) => act(device, on ? "turn_on" : "turn_off")),
    ),
    can("set_temperature") && thermostat(device),
    transport.length > 0 && h("div", { class: "transport" }, transport),
    ...SLIDERS.filter(({ attribute }) => can(`set_${attribute}`)).map((kind) =>
      slider(device, kind),
    ),
    can("set_color") &&
      h(
        "div",
        { class: "swatches" },
        COLOURS.map((name) => swatch(device, name)),
      ),
    plain.length > 0 && buttons(plain),
  ];
}

/**
 * Whether a switch can stand for on and off, which it can't while the state is not known.
 * @param {Api.Device} device
 */
const hasPower = (device) =>
  ["turn_on", "turn_off"].every((name) => device.actions.includes(name)) &&
  !["unknown", "unavailable"].includes(device.state) &&
  !isScene(device);

/**
 * The actions that no other control covers.
 * @param {Api.Device} device
 */
function plainActions(device) {
  const covered = [...TRANSPORT, device.attributes?.muted ? "mute" : "unmute"];
  // These need a value.
  covered.push("seek", "skip", "oscillate");
  if (device.actions.includes("set_brightness")) covered.push("brighten", "dim");
  if (device.actions.includes("set_volume")) covered.push("volume_up", "volume_down");
  if (hasPower(device)) covered.push("turn_on", "turn_off");
  if (isScene(device)) covered.push("turn_off");
  return device.actions.filter((name) => !name.startsWith("set_") && !covered.includes(name));
}

/**
 * @param {Api.Device} device
 * @param {(typeof SLIDERS)[number]} kind
 */
function slider(device, { label, attribute, min, max, step, unit }) {
  const value = reading(device, attribute) ?? min;
  const range = h("input", {
    type: "range",
    class: attribute,
    min,
    max,
    step,
    value,
    "aria-label": label,
  });
  const amount = h("span", { class: "hint" });
  const show = () => {
    amount.textContent = `${range.value}${unit}`;
    range.style.setProperty("--filled", String((range.valueAsNumber - min) / (max - min)));
  };
  range.addEventListener("input", show);
  range.addEventListener("change", () =>
    report(range, () => act(device, `set_${attribute}`, range.valueAsNumber)),
  );
  show();
  return h("div", { class: "slider" }, h("span", {}, label), amount, range);
}

/**
 * @param {Api.Device} device
 * @param {string} colour
 */
function swatch(device, colour) {
  const attributes = {
    class: colour,
    "aria-label": words(colour),
    "aria-pressed": device.attributes?.color === colour,
  };
  return action(attributes, () => act(device, "set_color", colour));
}

/** @param {Api.Device} device */
function thermostat(device) {
  const now = reading(device, "temperature");
  const target = reading(device, "target_temperature") ?? (now && Math.round(now));
  // With no reading there is no telling which scale it uses.
  if (target === undefined) return null;
  const isFahrenheit = target >= 40;
  const nudge = (/** @type {number} */ sign) =>
    act(device, "set_temperature", target + sign * (isFahrenheit ? 1 : 0.5));
  return h(
    "div",
    { class: "thermostat" },
    iconButton("subtract", "Cooler", () => nudge(-1)),
    h(
      "p",
      {},
      h("strong", {}, `${target}°`),
      now !== undefined && h("span", { class: "hint" }, `Now ${now}°`),
    ),
    iconButton("add", "Warmer", () => nudge(1)),
  );
}

// Every control that one device has, in a sheet.

import { on } from "../host/events.js";
import { isOwner, isRestricted } from "../host/session.js";
import { buttons, hint } from "../ui/cards.js";
import { action, button, iconButton } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { dotted, words } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { sheet } from "../ui/sheet.js";
import { steady } from "../ui/steady.js";
import { act } from "./act.js";
import { iconOf, isActive, isOn, isScene, summary } from "./describe.js";
import { editDevice } from "./edit.js";
import { settingsOf, tellsMuting } from "./settings.js";
import { onOff } from "./widgets.js";

/** @import { Widget } from "./widgets.js" */

const COLOURS = ["red", "orange", "yellow", "green", "blue", "purple", "pink"];
const TRANSPORT = /** @type {const} */ (["previous", "play", "pause", "next"]);

/** @param {string} action The sheet has a Close of its own. */
const labelOf = (action) => words(["open", "close"].includes(action) ? `${action} it` : action);

/** @param {Api.Device} device */
export function openDevice(device) {
  return sheet(device.name, (close, signal) => {
    const edit = () => {
      close();
      void editDevice(device);
    };
    return [
      panel(device, controls, signal),
      isRestricted() &&
        Boolean(device.opening_actions?.length) &&
        hint("This phone can’t let people in. An owner or a member can."),
      isOwner() && button("Edit name and room", edit, "plain"),
    ];
  });
}

/**
 * Controls that follow a device. They are made anew only when it has other things to report.
 * @param {Api.Device} device
 * @param {(device: Api.Device) => Widget[]} widgetsOf
 * @param {AbortSignal} signal
 */
export function panel(device, widgetsOf, signal) {
  const element = h("div", { class: "stack" });
  /** @type {Widget[]} */
  let widgets = [];
  let shape = "";
  function show() {
    const { min, microphone_muted } = device.attributes ?? {};
    const now = [hasPower(device), tellsMuting(device), min, typeof microphone_muted].join();
    if (now !== shape) {
      [shape, widgets] = [now, widgetsOf(device)];
      fill(
        element,
        widgets.map((widget) => widget.element),
      );
    }
    for (const widget of widgets) widget.show(device);
  }
  on(
    "device-state",
    ({ device: id, state, attributes }) => {
      if (id !== device.id) return;
      device = { ...device, state, attributes };
      show();
    },
    signal,
  );
  show();
  return element;
}

/** @param {Api.Device} device */
function controls(device) {
  const transport = TRANSPORT.filter((name) => device.actions.includes(name)).map((name) =>
    iconButton(name, words(name), () => act(device, name)),
  );
  const others = otherActions(device).map((name) => {
    const element = button(isScene(device) ? "Run" : labelOf(name), () => {
      if (isScene(device)) steady(element);
      return act(device, name);
    });
    return element;
  });
  const fixed = (/** @type {HTMLElement} */ element) => ({ element, show: () => null });
  return [
    heading(device),
    device.domain === "media_player" && nowPlaying(),
    transport.length > 0 && fixed(h("div", { class: "transport" }, transport)),
    ...settingsOf(device),
    device.actions.includes("set_color") && swatches(device),
    others.length > 0 && fixed(buttons(others)),
  ].filter((widget) => widget !== false);
}

/** @type {(device: Api.Device) => Widget} */
function heading(device) {
  const [emblem, status] = [h("span", { class: "emblem" }), h("p", { role: "status" })];
  const power = hasPower(device)
    ? onOff("Power", (isOn) => [isOn ? "turn_on" : "turn_off"], isOn)
    : undefined;
  const style = `device-state ${device.domain === "light" ? "lamp" : ""}`;
  const element = h("div", { class: style }, emblem, status, power?.element);
  function show(/** @type {Api.Device} */ now) {
    const text = dotted(summary(now), now.area);
    // A screen reader would say it again.
    if (status.textContent !== text) status.textContent = text;
    element.toggleAttribute("data-active", isActive(now));
    fill(emblem, icon(iconOf(now)));
    power?.show(now);
  }
  return { element, show };
}

/** @returns {Widget} */
function nowPlaying() {
  const element = h("p", { class: "playing" });
  function show(/** @type {Api.Device} */ device) {
    const [title, ...credits] = ["title", "artist", "album"].map((name) =>
      String(device.attributes?.[name] ?? ""),
    );
    element.hidden = !title || !isActive(device);
    fill(element, h("strong", {}, title), h("span", { class: "hint" }, dotted(...credits)));
  }
  return { element, show };
}

/** @type {(device: Api.Device) => Widget} */
function swatches(device) {
  const all = COLOURS.map((colour) =>
    action({ class: colour, "aria-label": words(colour) }, () => act(device, "set_color", colour)),
  );
  return {
    element: h("div", { class: "swatches" }, all),
    show: ({ attributes }) =>
      all.forEach((swatch, at) => (swatch.ariaPressed = String(attributes?.color === COLOURS[at]))),
  };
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
function otherActions(device) {
  const covered = [...TRANSPORT, "oscillate", "mute_microphone", "unmute_microphone"];
  // These need a value.
  covered.push("seek", "skip");
  if (tellsMuting(device) && device.actions.includes("unmute")) covered.push("mute", "unmute");
  if (device.actions.includes("set_brightness")) covered.push("brighten", "dim");
  if (device.actions.includes("set_volume")) covered.push("volume_up", "volume_down");
  if (hasPower(device)) covered.push("turn_on", "turn_off");
  if (isScene(device)) covered.push("turn_off");
  return device.actions.filter((name) => !name.startsWith("set_") && !covered.includes(name));
}

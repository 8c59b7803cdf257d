// The home's devices, room by room.

import { get } from "../host/api.js";
import { emit, on } from "../host/events.js";
import { room } from "../host/preferences.js";
import { isOwner } from "../host/session.js";
import { empty, notice, section } from "../ui/cards.js";
import { action, button, iconButton } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { words } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";
import { steady } from "../ui/steady.js";
import { act, asAllowed, withNews } from "./act.js";
import { addDevices } from "./add.js";
import { openDevice } from "./controls.js";
import { iconOf, isActive, isSameState, isScene, quickAction, summary } from "./describe.js";
import { editDevice } from "./edit.js";

/** @import { Screen, Visit } from "../screens.js" */

// Not every device tells the host when someone uses its own switch.
const POLL_MS = 10_000;

/** @type {(visit: Visit) => Screen} */
export function devicesScreen({ signal }) {
  /** @type {Map<string, (state: Api.DeviceState) => void>} */
  const updaters = new Map();
  let isFirstLoad = true;

  async function add() {
    /** @type {Api.Devices} */
    const { pairable } = await get("/devices?states=false");
    addDevices(pairable);
  }

  /** Names come at once. States follow, since one unplugged lamp can take seconds to time out. */
  async function load() {
    const [home, news] = await withNews(
      /** @type {Promise<Api.Devices>} */ (get(`/devices?states=${!isFirstLoad}`)),
    );
    const devices = home.devices.map((device) => asAllowed({ ...device, ...news.get(device.id) }));
    if (isFirstLoad) void view.refresh();
    const hasStates = !isFirstLoad;
    isFirstLoad = false;
    // For an open sheet, and for a tile that an event has moved since the same answer was drawn.
    for (const device of hasStates ? devices : [])
      emit("device-state", { ...device, device: device.id });
    return { ...home, devices, hasStates };
  }

  /** @param {Api.Device} device @param {boolean} hasState */
  function tile(device, hasState) {
    const element = h("div", { class: `tile ${device.domain === "light" ? "lamp" : ""}` });
    drawTile(element, device, hasState);
    updaters.set(device.id, ({ state, attributes }) => {
      const isNews = !isSameState({ state, attributes }, device);
      device = { ...device, state, attributes };
      if (isNews) drawTile(element, device, true);
    });
    return element;
  }

  /** @param {Api.Devices & { hasStates: boolean }} home */
  function draw({ devices, placeholder, needs_setup, hasStates }) {
    updaters.clear();
    const settings = () =>
      isOwner() && h("a", { class: "button", href: "#settings" }, "Open settings");
    const rooms = byRoom(devices.filter(({ hidden }) => isOwner() || !hidden));
    return [
      placeholder &&
        notice("info", "This is a demo home", "It steps aside when you add devices of your own."),
      ...needs_setup.map(({ manager, error }) =>
        notice(
          "warn",
          `${words(manager)} needs setting up`,
          plain(error?.message ?? ""),
          settings(),
        ),
      ),
      ...rooms.map(([name, group]) =>
        section(
          name,
          h(
            "div",
            { class: "tiles" },
            group.map((device) => tile(device, hasStates)),
          ),
        ),
      ),
      rooms.length === 0 &&
        empty(
          "home",
          "No devices yet",
          "Jarvis can look for lights, plugs and hubs on your network.",
          isOwner() && button("Add devices", add, "primary"),
        ),
    ];
  }

  const view = live({ signal, follows: ["devices-changed", "data-changed"], load, draw });
  const polling = setInterval(() => document.hidden || view.refresh(), POLL_MS);
  signal.addEventListener("abort", () => clearInterval(polling));
  on("device-state", (event) => updaters.get(event.device)?.(event), signal);
  return {
    title: "Devices",
    actions: isOwner() && iconButton("add", "Add devices", add),
    body: view.element,
  };
}

/**
 * @param {HTMLElement} element
 * @param {Api.Device} device
 * @param {boolean} hasState
 */
function drawTile(element, device, hasState) {
  const quick = hasState && !device.hidden ? quickAction(device) : undefined;
  const label = `${isScene(device) ? "Run" : words(quick ?? "")} ${device.name}`;
  const emblem = quick
    ? action(
        { class: "emblem", "aria-label": label, "data-key": `quick ${device.id}` },
        () => {
          steady(element);
          return act(device, quick);
        },
        icon(iconOf(device)),
      )
    : h("span", { class: "emblem" }, icon(iconOf(device)));
  element.toggleAttribute("data-active", isActive(device));
  fill(
    element,
    action(
      { class: "lines", "data-key": device.id },
      () => void (device.hidden ? editDevice(device) : openDevice(device)),
      h("span", { class: "title" }, device.name),
      h(
        "span",
        { class: "detail" },
        device.hidden ? device.area : hasState ? summary(device) : "…",
      ),
    ),
    emblem,
  );
}

/**
 * The room that this phone is in comes first, and what is in no room last.
 * @param {Api.Device[]} devices
 */
function byRoom(devices) {
  const LAST = ["Scenes", "Elsewhere", "Hidden"];
  /** @type {Map<string, Api.Device[]>} */
  const rooms = new Map();
  for (const device of devices) {
    const name = device.hidden
      ? "Hidden"
      : device.area || (isScene(device) ? "Scenes" : "Elsewhere");
    rooms.set(name, [...(rooms.get(name) ?? []), device]);
  }
  const rank = (/** @type {string} */ name) => (name === room() ? -2 : LAST.indexOf(name));
  return [...rooms].sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b));
}

// Putting the devices that have no room into rooms, with a tap for each.

import { iconOf, isScene } from "../devices/describe.js";
import { get, path, send } from "../host/api.js";
import { on } from "../host/events.js";
import { home } from "../host/home.js";
import { badge, card, empty, row } from "../ui/cards.js";
import { action } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { live } from "../ui/live.js";
import { roomField } from "../ui/rooms.js";

/** @param {AbortSignal} signal */
export function placingStep(signal) {
  const room = roomChoice(signal);
  /** A device keeps its row once it is placed, so that no other slides under the finger. */
  const listed = new Set();

  async function load() {
    const { devices, placeholder } = /** @type {Api.Devices} */ (
      await get("/devices?states=false")
    );
    const real = devices.filter((device) => !placeholder && !device.hidden && !isScene(device));
    for (const { id, area } of real) if (!area) listed.add(id);
    const shown = real.filter(({ id }) => listed.has(id));
    shown.sort((one, other) => rank(one) - rank(other) || one.name.localeCompare(other.name));
    return { shown, hasAny: real.length > 0 };
  }

  /** @param {Api.Device} device */
  function deviceRow(device) {
    const { id, name, area } = device;
    const move = (/** @type {string} */ area) =>
      send("PATCH", path`/devices/${id}`, { area }).then(view.refresh);
    async function place() {
      const chosen = room.chosen();
      if (!chosen) throw new Error("Give the new room a name first.");
      await move(chosen);
      toast(`${name} is in ${chosen}.`, () => move(""));
    }
    const attributes = { class: "button small", "aria-label": `Put here: ${name}` };
    return row({
      icon: iconOf(device),
      title: name,
      note: area && badge(area, "good"),
      controls: !area && action(attributes, place, "Put here"),
    });
  }

  /** @param {Awaited<ReturnType<typeof load>>} devices */
  function draw({ shown, hasAny }) {
    room.element.hidden = shown.length === 0;
    if (shown.length > 0) return card(shown.map(deviceRow));
    if (hasAny) return empty("check", "Every device has a room", "You can move them in Devices.");
    const back = h("a", { class: "button", href: "#first-run?step=hubs" }, "Find devices");
    return empty("plug", "No devices yet", "They appear here once a hub is connected.", back);
  }
  const view = live({ signal, follows: ["devices-changed"], load, draw });
  return [room.element, view.element];
}

/**
 * What people ask for by room comes first.
 * @param {Api.Device} device
 */
const rank = ({ domain, actions }) => (domain === "light" ? 0 : actions.length > 0 ? 1 : 2);

/**
 * It gains each room that is made.
 * @param {AbortSignal} signal
 */
function roomChoice(signal) {
  let [known, choice] = [home().rooms.join(), roomField("Room")];
  const element = h("div", { class: "pinned", hidden: true }, choice.element);
  function follow() {
    if (known === home().rooms.join()) return;
    [known, choice] = [home().rooms.join(), roomField("Room", choice.chosen())];
    fill(element, choice.element);
  }
  on("home-known", follow, signal);
  return { element, chosen: () => choice.chosen() };
}

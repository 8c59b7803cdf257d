// A first command, about one of the home's own devices.

import { iconOf } from "../devices/describe.js";
import { get, send } from "../host/api.js";
import { badge, card, row } from "../ui/cards.js";
import { h } from "../ui/dom.js";
import { words } from "../ui/format.js";
import { live } from "../ui/live.js";

/** @param {AbortSignal} signal */
export function suggestion(signal) {
  /**
   * As it was when it was chosen, so that the suggestion stays put when it has been carried out.
   * @type {Api.Device | undefined}
   */
  let device;

  async function load() {
    if (!device) {
      device = likeliest(/** @type {Api.Devices} */ (await get("/devices")));
      return device?.state ?? null;
    }
    /** @type {Api.States} */
    const { states } = await send("POST", "/device-states", { devices: [device.id] });
    return states[0]?.state?.state ?? "unknown";
  }

  /** @param {string | null} state */
  function draw(state) {
    const quote = (/** @type {string} */ text) => h("p", { class: "to-say" }, `“${text}”`);
    if (!device || !state) return quote("What time is it?");
    const wanted = device.state === "on" ? "off" : "on";
    const note = state === wanted && badge("It worked", "good");
    return [
      quote(`Turn ${wanted} the ${device.name}`),
      card(row({ icon: iconOf(device), title: device.name, detail: words(state), note })),
    ];
  }
  const follows = /** @type {const} */ (["device-state", "devices-changed", "history-changed"]);
  return live({ signal, follows: [...follows], load, draw }).element;
}

/**
 * A light, since switching one does no harm, best in a room and with a name that is easy to say.
 * @param {Api.Devices} home
 */
function likeliest({ devices, placeholder }) {
  const lights = devices.filter(
    ({ id, name, domain, state, hidden }) =>
      domain === "light" &&
      !hidden &&
      ["on", "off"].includes(state) &&
      !devices.some((other) => other.id !== id && other.name === name),
  );
  const effort = (/** @type {Api.Device} */ { name, area }) =>
    name.length + (area ? 0 : 50) + (/[^\p{L} ]/u.test(name) ? 100 : 0);
  return placeholder ? undefined : lights.sort((one, other) => effort(one) - effort(other))[0];
}

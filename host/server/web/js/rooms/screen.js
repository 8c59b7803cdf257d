// The rooms, and the satellites that listen in them.

import { withNews } from "../devices/act.js";
import { panel } from "../devices/controls.js";
import { isSatellite } from "../devices/describe.js";
import { settingsOf } from "../devices/settings.js";
import { get, send } from "../host/api.js";
import { emit } from "../host/events.js";
import { isOwner } from "../host/session.js";
import { badge, card, notice, row, section } from "../ui/cards.js";
import { button, iconButton } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { live } from "../ui/live.js";
import { addSatellite, changeKey } from "./add.js";
import { editSatellite } from "./edit.js";
import { isAboutKey, trouble } from "./trouble.js";

/** @import { Screen, Visit } from "../screens.js" */

/** @type {(visit: Visit) => Screen} */
export function roomsScreen({ signal }) {
  /** @type {Map<string, Api.Device>} Apart from what is loaded, so that a new volume redraws nothing. */
  const players = new Map();
  let drawing = new AbortController();
  signal.addEventListener("abort", () => drawing.abort());

  async function load() {
    /** @type {[Api.Rooms, Api.Devices]} */
    const [{ rooms, satellites }, { devices }] = await Promise.all([
      get("/rooms"),
      get("/devices?states=false"),
    ]);
    const shown = devices.filter(({ hidden }) => !hidden);
    await readStates(shown.filter(isSatellite));
    const others = shown.filter((device) => !isSatellite(device));
    return [...new Set([...rooms, ...satellites.map(({ room }) => room)])].map((name) => ({
      name,
      devices: others.filter(({ area }) => area === name).length,
      satellites: satellites.filter(({ room }) => room === name),
    }));
  }

  /** @param {Api.Device[]} devices */
  async function readStates(devices) {
    if (devices.length === 0) return players.clear();
    const [{ states }, news] = await withNews(
      /** @type {Promise<Api.States>} */ (
        send("POST", "/device-states", { devices: devices.map(({ id }) => id) })
      ),
    );
    players.clear();
    for (const [at, device] of devices.entries()) {
      const now = { ...device, ...(news.get(device.id) ?? states[at]?.state) };
      players.set(device.id, now);
      emit("device-state", { ...now, device: device.id });
    }
  }

  /** @param {Api.Satellite} satellite */
  function satelliteCard(satellite) {
    const { address, room, connected, trouble: cause } = satellite;
    const player = connected && players.get(satellite.device ?? "");
    const element = card(
      row({
        icon: "speaker",
        title: "Satellite",
        detail: address,
        note: connected ? badge("Connected", "good") : !cause && badge("Connecting…"),
        controls:
          isOwner() &&
          iconButton("edit", `Edit the satellite in ${room}`, () => void editSatellite(satellite)),
      }),
      cause &&
        notice(
          "warn",
          "Not connected",
          trouble(cause),
          isOwner() &&
            isAboutKey(cause) &&
            button("Change its key", () => void changeKey(satellite)),
        ),
      player && panel(player, settingsOf, drawing.signal),
    );
    element.classList.add("satellite");
    return element;
  }

  /** @param {Awaited<ReturnType<typeof load>>} rooms */
  function draw(rooms) {
    drawing.abort();
    drawing = new AbortController();
    const heard = rooms.filter(({ satellites }) => satellites.length > 0);
    const others = rooms.filter(({ satellites }) => satellites.length === 0);
    const tally = (/** @type {number} */ devices) =>
      devices > 0 ? count(devices, "device") : "No devices";
    return [
      heard.length === 0 &&
        notice(
          "info",
          "No satellites yet",
          "A satellite is a microphone and a speaker, for talking to Jarvis in another room.",
          isOwner() && button("Add a satellite", add, "primary"),
        ),
      ...heard.map(({ name, devices, satellites }) =>
        section(
          name,
          h("div", { class: "stack tight" }, satellites.map(satelliteCard)),
          h("span", { class: "hint tally" }, tally(devices)),
        ),
      ),
      others.length > 0 &&
        section(
          heard.length > 0 ? "Without a satellite" : "Your rooms",
          card(others.map(({ name, devices }) => row({ title: name, note: tally(devices) }))),
        ),
    ];
  }

  const add = () => void addSatellite();
  const view = live({ signal, follows: ["rooms-changed", "devices-changed"], load, draw });
  return {
    title: "Rooms",
    actions: isOwner() && iconButton("add", "New satellite", add),
    body: view.element,
  };
}

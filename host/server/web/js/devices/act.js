// Telling a device what to do.

import { HostError, path, send } from "../host/api.js";
import { emit } from "../host/events.js";
import { words } from "../ui/format.js";
import { confirm } from "../ui/sheet.js";

/**
 * What lets people in is done once the host's question has been answered.
 * @param {Api.Device} device
 * @param {string} action
 * @param {number | string} [value]
 */
export async function act(device, action, value) {
  try {
    await order(device, { action, value });
  } catch (error) {
    if (!(error instanceof HostError && error.ticket)) throw error;
    const question = { title: device.name, text: error.message, verb: words(action) };
    confirm(question, () => order(device, { action, value, confirm: error.ticket }));
  }
}

/**
 * @param {Api.Device} device
 * @param {{ action: string, value?: unknown, confirm?: string | null }} body
 */
async function order(device, body) {
  /** @type {Api.Acted} */
  const after = await send("POST", path`/devices/${device.id}/actions`, body);
  if (after.state) emit("device-state", { ...after, device: device.id });
  // A scene moves other devices, and some devices don't say what became of them.
  if (!after.state || ["scene", "script"].includes(device.domain)) emit("devices-changed");
}

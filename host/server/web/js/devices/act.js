// Telling a device what to do.

import { path, send } from "../host/api.js";
import { emit } from "../host/events.js";

/**
 * @param {Api.Device} device
 * @param {string} action
 * @param {number | string} [value]
 */
export async function act(device, action, value) {
  /** @type {Partial<Api.State>} */
  const after = await send("POST", path`/devices/${device.id}/actions`, { action, value });
  if (after.state) emit("device-state", { ...after, device: device.id });
  // A scene moves other devices, and some devices don't say what became of them.
  if (!after.state || ["scene", "script"].includes(device.domain)) emit("devices-changed");
}

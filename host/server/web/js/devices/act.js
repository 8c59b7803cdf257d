// Telling a device what to do.

import { HostError, path, send } from "../host/api.js";
import { emit, on } from "../host/events.js";
import { isRestricted } from "../host/session.js";
import { words } from "../ui/format.js";
import { confirm } from "../ui/sheet.js";

/**
 * The device without the actions that this phone would be refused.
 * @param {Api.Device} device
 */
export function asAllowed(device) {
  const barred = isRestricted() ? (device.opening_actions ?? []) : [];
  return { ...device, actions: device.actions.filter((name) => !barred.includes(name)) };
}

/**
 * What lets people in is done once the host's question has been answered.
 * @param {Api.Device} device
 * @param {string} action
 * @param {unknown} [value]
 * @returns {Promise<boolean>} False if the person has been asked instead.
 */
export async function act(device, action, value) {
  try {
    await order(device, { action, value });
    return true;
  } catch (error) {
    if (!(error instanceof HostError && error.ticket)) throw error;
    const verb = action === "set_position" ? "Open" : words(action);
    confirm({ title: device.name, text: error.message, verb }, () =>
      order(device, { action, value, confirm: error.ticket }).catch((refusal) => {
        // Its ticket has run out, so the host asks afresh.
        if (refusal instanceof HostError && refusal.ticket)
          throw new Error("That question has waited too long. Cancel, and ask again.");
        throw refusal;
      }),
    );
    return false;
  }
}

/**
 * @param {Api.Device} device
 * @param {{ action: string, value?: unknown, confirm?: string | null }} body
 */
async function order(device, body) {
  const [after, news] = await withNews(
    /** @type {Promise<Api.Acted>} */ (send("POST", path`/devices/${device.id}/actions`, body)),
  );
  const hasState = after.state && after.state !== "underway";
  if (hasState && !news.has(device.id)) emit("device-state", { ...after, device: device.id });
  // A scene moves other devices, and some devices don't say what became of them.
  if (!hasState || ["scene", "script"].includes(device.domain)) emit("devices-changed");
}

/**
 * An answer, and the states that were reported while it was on its way, which may be the newer.
 * @template T
 * @param {Promise<T>} answer
 * @returns {Promise<[T, Map<string, Api.DeviceState>]>}
 */
export async function withNews(answer) {
  const [news, waiting] = [new Map(), new AbortController()];
  on(
    "device-state",
    ({ device, state, attributes }) => news.set(device, { state, attributes }),
    waiting.signal,
  );
  return [await answer.finally(() => waiting.abort()), news];
}

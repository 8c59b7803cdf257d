// A value that someone has asked a device for, which a control shows until the device has it.

import { report } from "../ui/feedback.js";
import { act } from "./act.js";

// Some devices go on reporting the old value for a moment after they have agreed to the new.
const CATCHES_UP_MS = 3000;

/**
 * Wishes go one at a time, and only the newest waits its turn, so quick taps arrive in order.
 * @template T
 * @param {HTMLElement} control Where a failure is shown.
 * @param {(value: T) => [action: string, value?: unknown]} orderFor
 * @param {(device: Api.Device) => T | undefined} read
 * @param {(value: T | undefined, device: Api.Device) => void} draw
 */
export function wishes(control, orderFor, read, draw) {
  /** @type {Api.Device} */
  let device;
  /** @type {T | undefined} */
  let wanted;
  let [isSending, expiry] = [false, 0];

  const value = () => wanted ?? read(device);

  function show(news = device) {
    device = news;
    if (!isSending && wanted === read(device)) wanted = undefined;
    draw(value(), device);
  }

  function forget() {
    wanted = undefined;
    show();
  }

  async function deliver() {
    let [sent, isDone] = [/** @type {T | undefined} */ (undefined), false];
    try {
      isSending = true;
      while (wanted !== undefined && wanted !== sent) {
        if (!(await act(device, ...orderFor((sent = wanted))))) return;
      }
      isDone = true;
      expiry = setTimeout(forget, CATCHES_UP_MS);
    } finally {
      isSending = false;
      if (isDone) show();
      else forget();
    }
  }

  /** @param {T} wish */
  function ask(wish) {
    clearTimeout(expiry);
    wanted = wish;
    draw(wish, device);
    if (!isSending) void report(control, deliver);
  }

  return { ask, show, value };
}

// The controls that set one of a device's values.

import { thermostat } from "./thermostat.js";
import { choice, number, onOffRow, slider } from "./widgets.js";

/** @import { Widget } from "./widgets.js" */

/** @type {(label: string, attribute: string) => Widget} */
const percent = (label, attribute) =>
  slider({ label, attribute, min: 0, max: 100, step: 1, unit: "%" });

/** @type {(label: string, attribute: string, action: string) => Widget} */
const unmuted = (label, attribute, action) =>
  onOffRow(
    label,
    (isOn) => [isOn ? `un${action}` : action],
    (device) => !device.attributes?.[attribute],
  );

const WHITE = { label: "White", attribute: "color_temperature", unit: " K" };

/** @type {[action: string, make: (device: Api.Device) => Widget][]} In the order that they show. */
const SETTINGS = [
  ["set_temperature", thermostat],
  ["set_brightness", () => percent("Brightness", "brightness")],
  ["set_color_temperature", () => slider({ ...WHITE, min: 2000, max: 6500, step: 100 })],
  ["set_speed", () => percent("Speed", "speed")],
  ["set_position", () => percent("Position", "position")],
  ["set_tilt", () => percent("Tilt", "tilt")],
  ["set_volume", () => percent("Volume", "volume")],
  ["set_value", number],
  ["unmute", () => unmuted("Speaker", "muted", "mute")],
  ["unmute_microphone", () => unmuted("Microphone", "microphone_muted", "mute_microphone")],
  [
    "oscillate",
    () =>
      onOffRow(
        "Oscillate",
        (isOn) => ["oscillate", isOn],
        (device) => device.attributes?.oscillating === true,
      ),
  ],
  ["set_mode", () => choice("Mode", "mode")],
  ["set_preset", () => choice("Preset", "preset")],
  ["set_source", () => choice("Source", "source")],
  ["set_option", () => choice("Option", "option")],
  ["set_wake_word", () => choice("Wake word", "wake_word")],
];

/**
 * Whether a switch can stand for muting, which it can't for a device that does not say if it is.
 * @param {Api.Device} device
 */
export const tellsMuting = (device) => typeof device.attributes?.muted === "boolean";

/** @param {Api.Device} device */
export function settingsOf(device) {
  const isUntold = (/** @type {string} */ action) =>
    (action === "unmute" && !tellsMuting(device)) ||
    (action === "unmute_microphone" && device.attributes?.microphone_muted === undefined);
  return SETTINGS.filter(([action]) => device.actions.includes(action) && !isUntold(action)).map(
    ([, make]) => make(device),
  );
}

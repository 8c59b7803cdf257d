// Warmer and cooler.

import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { reading } from "./describe.js";
import { wishes } from "./wish.js";

/** For a device that reports no limits. */
const USUAL = {
  air: { C: { min: 5, max: 35, step: 0.5 }, F: { min: 41, max: 95, step: 1 } },
  water: { C: { min: 30, max: 75, step: 1 }, F: { min: 90, max: 165, step: 1 } },
};

/** @param {Api.Device} device */
function limitsOf(device) {
  const isWater = device.domain === "water_heater";
  const [now, target] = [reading(device, "temperature"), reading(device, "target_temperature")];
  // With no unit, its readings tell: no room is at 45 °C, and no tank at 85.
  const seemsFahrenheit = Math.max(now ?? 0, target ?? 0) >= (isWater ? 85 : 45);
  const unit = /[CF]$/.exec(String(device.attributes?.unit))?.[0];
  const usual =
    USUAL[isWater ? "water" : "air"][(unit ? unit === "F" : seemsFahrenheit) ? "F" : "C"];
  return {
    min: reading(device, "min") ?? usual.min,
    max: reading(device, "max") ?? usual.max,
    step: reading(device, "step") || usual.step,
  };
}

/** @param {Api.Device} device */
function targetOf(device) {
  const now = reading(device, "temperature");
  return reading(device, "target_temperature") ?? (now && Math.round(now));
}

/** @returns {import("./widgets.js").Widget} */
export function thermostat() {
  const [target, now] = [h("strong"), h("span", { class: "hint" })];
  const cooler = h("button", { class: "round", "aria-label": "Cooler" }, icon("subtract"));
  const warmer = h("button", { class: "round", "aria-label": "Warmer" }, icon("add"));
  const element = h("div", { class: "thermostat" }, cooler, h("p", {}, target, now), warmer);
  /** @type {ReturnType<typeof limitsOf> | undefined} Settled by the first reading, so no tap changes the scale. */
  let limits;

  const { ask, show, value } = wishes(
    element,
    (degrees) => ["set_temperature", degrees],
    targetOf,
    (degrees, device) => {
      element.hidden = degrees === undefined;
      if (degrees === undefined) return;
      limits ??= limitsOf(device);
      const room = reading(device, "temperature");
      fill(target, `${degrees}°`);
      fill(now, room !== undefined && `Now ${room}°`);
      cooler.ariaDisabled = String(degrees <= limits.min);
      warmer.ariaDisabled = String(degrees >= limits.max);
    },
  );

  /** @param {1 | -1} sign */
  function nudge(sign) {
    const from = value();
    if (from === undefined || !limits) return;
    const to = Number((from + sign * limits.step).toFixed(2));
    const within = sign > 0 ? Math.min(to, limits.max) : Math.max(to, limits.min);
    if (Math.sign(within - from) === sign) ask(within);
  }
  cooler.addEventListener("click", () => nudge(-1));
  warmer.addEventListener("click", () => nudge(1));
  return { element, show };
}

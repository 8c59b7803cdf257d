// A device's controls. Each stays on the page as the device changes, so none is pulled from under a finger.

import { field, form, input } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { words } from "../ui/format.js";
import { steady } from "../ui/steady.js";
import { act } from "./act.js";
import { offered, reading } from "./describe.js";
import { wishes } from "./wish.js";

/** @typedef {{ element: HTMLElement, show: (device: Api.Device) => void }} Widget */
/** @typedef {{ label: string, attribute: string, min: number, max: number, step: number, unit: string }} Range */

const MOST_SLIDER_STEPS = 200;

/**
 * @param {Range} range
 * @param {(device: Api.Device) => number | undefined} [read]
 * @returns {Widget}
 */
export function slider({ label, attribute, min, max, step, unit }, read) {
  const range = input({ type: "range", class: attribute, min, max, step, "aria-label": label });
  const amount = h("span", { class: "hint" });
  let isHeld = false;
  function paint() {
    amount.textContent = `${range.value}${unit}`;
    range.style.setProperty("--filled", String((range.valueAsNumber - min) / (max - min)));
  }
  const { ask, show } = wishes(
    range,
    (value) => [`set_${attribute}`, value],
    read ?? ((device) => reading(device, attribute)),
    (value) => {
      if (isHeld) return;
      range.valueAsNumber = value ?? min;
      paint();
      if (value === undefined) amount.textContent = "";
    },
  );
  range.addEventListener("input", paint);
  range.addEventListener("change", () => ask(range.valueAsNumber));
  range.addEventListener("pointerdown", () => (isHeld = true));
  for (const end of ["pointerup", "pointercancel"])
    range.addEventListener(end, () => (isHeld = false));
  return { element: h("div", { class: "slider" }, h("span", {}, label), amount, range), show };
}

/**
 * A device that is one number. A slider could not hit each value of a wide range.
 * @param {Api.Device} device
 * @returns {Widget}
 */
export function number(device) {
  const [min, max, step] = ["min", "max", "step"].map((name) => reading(device, name));
  const unit = device.attributes?.unit ? ` ${device.attributes.unit}` : "";
  const read = (/** @type {Api.Device} */ { state }) =>
    Number.isFinite(parseFloat(state)) ? parseFloat(state) : undefined;
  if (min !== undefined && max !== undefined && step && (max - min) / step <= MOST_SLIDER_STEPS)
    return slider({ label: "Value", attribute: "value", min, max, step, unit }, read);

  const box = input({ type: "number", required: true, min, max, step: step ?? "any" });
  const set = () => act(device, "set_value", box.valueAsNumber);
  return {
    element: form("Set", set, field("Value", box)),
    // It shows only until someone types.
    show: (now) => (box.defaultValue = String(read(now) ?? "")),
  };
}

/**
 * One of the device's own words.
 * @param {string} label
 * @param {string} attribute Its list is the plural, and a mode or an option is the state itself.
 * @returns {Widget}
 */
export function choice(label, attribute) {
  const menu = h("select");
  const element = field(label, menu);
  let listed = "";
  const { ask, show } = wishes(
    menu,
    (value) => [`set_${attribute}`, value],
    ({ state, attributes }) =>
      ["mode", "option"].includes(attribute) ? state : String(attributes?.[attribute]),
    (value, device) => {
      const values = offered(device, `${attribute}s`);
      if (listed !== values.join("\n"))
        fill(
          menu,
          values.map((value) => h("option", { value }, words(value))),
        );
      listed = values.join("\n");
      element.hidden = values.length === 0;
      menu.value = value ?? "";
    },
  );
  menu.addEventListener("change", () => ask(menu.value));
  return { element, show };
}

/**
 * @param {string} label
 * @param {(isOn: boolean) => [action: string, value?: unknown]} orderFor
 * @param {(device: Api.Device) => boolean} read
 * @returns {Widget}
 */
export function onOff(label, orderFor, read) {
  const element = h("button", { class: "switch", role: "switch", "aria-label": label });
  const { ask, show, value } = wishes(element, orderFor, read, (isOn) =>
    element.setAttribute("aria-checked", String(isOn)),
  );
  element.addEventListener("click", () => {
    steady(element);
    ask(!value());
  });
  return { element, show };
}

/** @type {typeof onOff} */
export function onOffRow(label, orderFor, read) {
  const { element, show } = onOff(label, orderFor, read);
  return { element: h("div", { class: "setting" }, h("span", {}, label), element), show };
}

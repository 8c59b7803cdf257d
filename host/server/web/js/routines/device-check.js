// Choosing a device, and what is asked of it: a state that it can have, or a threshold.

import { isOpening, isScene, offered, reading } from "../devices/describe.js";
import { field, input } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { words } from "../ui/format.js";

/** @import { Keys } from "./parts.js" */

/** @typedef {{ attribute?: string, state?: string, not?: string, side?: string }} Test */

const ON_OFF = ["on", "off"];
/** @type {Map<string, string[]>} By domain. */
const STATES = new Map(
  Object.entries({
    alarm_control_panel: ["armed", "disarmed", "triggered"],
    binary_sensor: ON_OFF,
    climate: ON_OFF,
    cover: ["open", "closed"],
    event: ["pressed", "single", "double"],
    lawn_mower: ["running", "docked"],
    lock: ["unlocked", "locked", "jammed"],
    media_player: [...ON_OFF, "playing", "paused"],
    person: ["home", "not_home"],
    vacuum: ["running", "docked"],
    valve: ["open", "closed"],
    water_heater: ON_OFF,
  }),
);
const DETECTORS = ["motion", "occupancy", "presence", "smoke", "gas", "moisture", "vibration"];
const READINGS = [
  "temperature",
  "humidity",
  "power",
  "battery",
  "brightness",
  "position",
  "volume",
];

/** @param {Api.Device} device */
function statesOf(device) {
  if (device.domain === "binary_sensor" && isOpening(device)) return ["open", "closed"];
  if (device.domain === "binary_sensor" && DETECTORS.includes(device.class ?? ""))
    return ["detected", "clear"];
  const usual = STATES.get(device.domain) ?? (device.actions.includes("turn_on") ? ON_OFF : []);
  const own = [...offered(device, "modes"), ...offered(device, "options")];
  return [...new Set([...usual, ...own.map((state) => state.toLowerCase())])];
}

/** @type {(device: Api.Device) => Test[]} */
function testsOf(device) {
  const isSilent = ["unknown", "unavailable"].includes(device.state);
  const isValue = /^sensor$|number$/.test(device.domain);
  const isNumber = isValue && (isSilent || Number.isFinite(Number(device.state)));
  // All that is known of a sensor that reports words is the one that it has now.
  const states = isValue && !isNumber ? [device.state.toLowerCase()] : statesOf(device);
  const attributes = READINGS.filter((name) => reading(device, name) !== undefined);
  return [
    ...states.map((state) => ({ state })),
    ...[...(isNumber ? [undefined] : []), ...attributes].flatMap((attribute) =>
      ["above", "below"].map((side) => ({ attribute, side })),
    ),
  ];
}

/** @param {Test} test */
const wording = ({ attribute, state, not, side }) =>
  [attribute, "is", not && "not", state ?? not ?? side]
    .filter(Boolean)
    .join(" ")
    .replace(/_/g, " ");

/**
 * @param {Keys} table
 * @param {Api.Device[]} all
 */
export function deviceCheck(table, all) {
  const devices = all.filter((it) => !it.hidden && !isScene(it) && testsOf(it).length > 0);
  const find = (/** @type {string} */ given) =>
    all.find(({ id, name }) => id === given || name.toLowerCase() === given.toLowerCase());

  // A file may name several devices, or one that is not on offer. That stays a choice.
  const given = /** @type {string[]} */ ([table.device ?? []].flat());
  const first = find(given[0] ?? "");
  const isListed = given.length === 1 && first && devices.includes(first);
  const named = given.map((it) => find(it)?.name ?? "A device that is gone").join(", ");
  const menu = h(
    "select",
    { required: given.length === 0 },
    !isListed && h("option", { value: "" }, named || "Choose…"),
    groups(devices),
  );
  menu.value = isListed ? first.id : "";
  const chosen = () => (menu.value ? find(menu.value) : first);

  const side = ["above", "below"].find((side) => side in table);
  /** @type {Test[]} */
  const own =
    given.length > 0
      ? [{ attribute: table.attribute, state: table.state, not: table.not, side }]
      : [];
  const testMenu = h("select");
  const limit = input({ type: "number", step: "any", required: true, value: side && table[side] });
  const [testField, limitField] = [field("Its state", testMenu), field("Number", limit)];
  const now = h("p", { class: "hint" });
  /** @type {Test[]} */
  let tests = [];
  const test = () => tests[testMenu.selectedIndex] ?? {};

  function listTests() {
    const [device, before] = [chosen(), tests.length > 0 ? test() : own[0]];
    const offers = [...(device ? testsOf(device) : []), ...(device === first ? own : [])];
    tests = [...new Map(offers.map((it) => [wording(it), it])).values()];
    const selected = (/** @type {Test} */ it) => before && wording(it) === wording(before);
    fill(
      testMenu,
      tests.map((it) => h("option", { selected: selected(it) }, words(wording(it)))),
    );
    testField.hidden = tests.length === 0;
    showLimit();
  }

  function showLimit() {
    const [device, { attribute, side }] = [chosen(), test()];
    limitField.hidden = limit.disabled = !side;
    const value = device && (attribute ? reading(device, attribute) : parseFloat(device.state));
    const unit = !attribute || attribute === "temperature" ? device?.attributes?.unit : "";
    fill(now, Number.isFinite(value) && `It is ${value}${unit ?? ""} now.`);
  }

  limitField.append(now);
  menu.addEventListener("change", listTests);
  testMenu.addEventListener("change", showLimit);
  listTests();
  return {
    element: [field("Device", menu), testField, limitField],
    keys() {
      const { side, ...rest } = test();
      const threshold = side ? { [side]: limit.valueAsNumber } : {};
      return { device: menu.value || table.device, ...rest, ...threshold };
    },
    /** "Kitchen Window is open" */
    words: () =>
      [menu.value ? chosen()?.name : named, wording(test()), test().side && limit.value]
        .filter(Boolean)
        .join(" "),
  };
}

/** @param {Api.Device[]} devices */
function groups(devices) {
  const roomOf = (/** @type {Api.Device} */ { area }) => area || "Elsewhere";
  return [...new Set(devices.map(roomOf))].sort().map((label) =>
    h(
      "optgroup",
      { label },
      devices
        .filter((device) => roomOf(device) === label)
        .map(({ id, name }) => h("option", { value: id }, name)),
    ),
  );
}

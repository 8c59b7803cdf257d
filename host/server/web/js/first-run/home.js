// Where the home is, and the language that it speaks.

import { get, send } from "../host/api.js";
import { VERBATIM, button, field, form, input, select } from "../ui/controls.js";
import { toast } from "../ui/feedback.js";
import { live } from "../ui/live.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @typedef {Partial<Record<"zone" | "location" | "language", string>>} Draft */

const COORDINATES = /^\s*[-+]?[\d.]+\s*,\s*[-+]?[\d.]+\s*$/;
const LOCATES_WITHIN_MS = 20_000;

/**
 * Only what was touched is sent. It outlasts a change made on another phone, even one of the time
 * zone, which draws the whole screen anew.
 * @type {Draft}
 */
let draft = {};
window.addEventListener("hashchange", () => (draft = {}));

/** @type {(visit: Visit) => Screen} */
export const homeScreen = ({ signal }) => ({
  title: "Home",
  body: placeForm(signal, "Save", () => toast("Saved.")),
});

/**
 * @param {AbortSignal} signal
 * @param {string} label What its button says.
 * @param {() => unknown} then
 */
export function placeForm(signal, label, then) {
  /** @param {Api.Home} home */
  function draw(home) {
    const phones = Intl.DateTimeFormat().resolvedOptions().timeZone;
    const suggested = home.is_zone_chosen ? undefined : phones;
    const zones = [...new Set([home.zone, phones, ...Intl.supportedValuesOf("timeZone")])].sort();
    const controls = {
      zone: select(
        zones.map((zone) => [zone, zone.replaceAll("_", " ").replaceAll("/", " / ")]),
        draft.zone ?? suggested ?? home.zone,
      ),
      location: input({ ...VERBATIM, value: draft.location ?? home.location }),
      language: select(
        home.languages.map(({ tag, name }) => [tag, name]),
        draft.language ?? home.language,
      ),
    };
    for (const [key, control] of Object.entries(controls))
      control.addEventListener("input", () => Object.assign(draft, { [key]: control.value }));

    async function locate() {
      controls.location.value = draft.location = await whereThisPhoneIs();
    }
    async function save() {
      if (draft.location?.trim() && !COORDINATES.test(draft.location))
        throw new Error(
          "A location is two numbers, such as 52.52, 13.40. South and west take a minus.",
        );
      await send("PATCH", "/home", { zone: suggested, ...draft });
      draft = {};
      await then();
    }
    return form(
      label,
      save,
      field(
        "Time zone",
        controls.zone,
        `${suggested ? "Suggested by this phone. " : ""}Alarms and routines keep to it.`,
      ),
      field(
        "Location",
        controls.location,
        "For sunrise and sunset: a latitude and a longitude, such as 52.52, 13.40. It may stay empty.",
      ),
      button("Use this phone’s location", locate),
      field("Language", controls.language),
    );
  }
  const load = () => /** @type {Promise<Api.Home>} */ (get("/home"));
  return live({ signal, follows: ["home-changed"], load, draw }).element;
}

/**
 * To about a kilometre, which is as near as the sun needs.
 * @returns {Promise<string>}
 */
const whereThisPhoneIs = () =>
  new Promise((resolve, reject) =>
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => resolve(`${coords.latitude.toFixed(2)}, ${coords.longitude.toFixed(2)}`),
      () => reject(new Error("This phone did not say where it is. You can type it instead.")),
      { timeout: LOCATES_WITHIN_MS },
    ),
  );

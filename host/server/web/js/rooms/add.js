// Adding a satellite, and giving one a new key.

import { HostError, isAway, sealed, send } from "../host/api.js";
import { card, hint, row } from "../ui/cards.js";
import { VERBATIM, button, field, form, input, select } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { explain } from "../ui/format.js";
import { roomField } from "../ui/rooms.js";
import { sheet } from "../ui/sheet.js";
import { trouble } from "./trouble.js";

const KINDS = [
  ["esphome", "ESPHome or Home Assistant Voice"],
  ["wyoming", "Wyoming or another Jarvis"],
];
const KEY_HINT =
  "The encryption key from its set-up: 44 characters that end in “=”. Leave it empty if it has none.";
const SLOW = { patience: 40_000 };

const keyBox = () => input({ ...VERBATIM, class: "code" });

/**
 * Resolves when its sheet closes. With nothing found already, it searches the network.
 * @param {Api.FoundSatellite} [found]
 */
export function addSatellite(found) {
  return sheet("Add a satellite", (close) => {
    const address = input({ ...VERBATIM, inputmode: "url", required: true });
    const [room, key, kind] = [roomField("Room", null, "Choose…"), keyBox(), select(KINDS)];
    const keyField = field("Key", key, KEY_HINT);
    const chosen = h("div");
    const byHand = h(
      "div",
      { class: "stack" },
      field("Address", address, "Such as voice-0a1b2c.local or 192.168.1.30."),
      field("Kind", kind),
    );
    const finds = h("div", { class: "stack tight" });

    /** @param {Api.FoundSatellite} satellite */
    function choose({ name, address: at, needs_key }) {
      [address.value, kind.value] = [at, "esphome"];
      byHand.hidden = finds.hidden = true;
      keyField.hidden = !needs_key;
      if (!needs_key) key.value = "";
      fill(chosen, card(row({ icon: "speaker", title: name, detail: at })));
    }

    async function add() {
      if (!room.chosen()) throw new Error("Choose the room that it is in.");
      const satellite = { address: address.value.trim(), room: room.chosen() };
      await keep({ ...satellite, protocol: kind.value }, key.value).catch((error) => {
        // What it announced may be out of date.
        keyField.hidden = false;
        throw error;
      });
      close();
      toast(`The satellite in ${satellite.room} is added.`);
    }

    if (found) choose(found);
    else void search(finds, choose);
    return [finds, form("Add", add, chosen, byHand, room.element, keyField)];
  });
}

/** @param {Api.Satellite} satellite */
export function changeKey(satellite) {
  return sheet(`Key of the ${satellite.room} satellite`, (close) => {
    const key = keyBox();
    return form("Save", () => keep(satellite, key.value).then(close), field("Key", key, KEY_HINT));
  });
}

/**
 * The host tries it first, and keeps nothing that does not work.
 * @param {Pick<Api.Satellite, "address" | "room" | "protocol">} satellite
 * @param {string} key
 */
async function keep({ address, room, protocol }, key) {
  const contents = { address, room, key: key.trim() || null, wyoming: protocol === "wyoming" };
  try {
    await send("POST", "/satellites", await sealed(contents), SLOW);
  } catch (error) {
    if (!(error instanceof HostError) || isAway(error)) throw error;
    throw new Error(trouble(error.message.replaceAll("`=`", "“=”")), { cause: error });
  }
}

/**
 * @param {HTMLElement} finds
 * @param {(found: Api.FoundSatellite) => void} choose
 */
async function search(finds, choose) {
  const say = (/** @type {string} */ text) => h("p", { class: "hint", role: "status" }, text);
  const again = button("Search again", () => search(finds, choose), "small");
  fill(finds, say("Looking for satellites on your network…"));
  try {
    /** @type {Api.Finds} */
    const { satellites } = await send("POST", "/lan-searches", undefined, SLOW);
    const rows = satellites.map((found) =>
      row({ icon: "speaker", title: found.name, detail: found.address, open: () => choose(found) }),
    );
    if (rows.length > 0) fill(finds, card(rows), hint("Tap yours, or give its address."));
    else fill(finds, say("No new satellite answered. You can give its address."), again);
  } catch (error) {
    const cause = isAway(error) ? explain(error) : "Jarvis can’t search this network.";
    fill(finds, say(`${cause} You can give the satellite’s address.`), isAway(error) && again);
  }
}

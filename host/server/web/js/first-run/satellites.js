// The speakers that listen in other rooms.

import { get } from "../host/api.js";
import { addSatellite } from "../rooms/add.js";
import { badge, card, row, section } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { live } from "../ui/live.js";
import { lanSearch } from "./search.js";

/** @param {AbortSignal} signal */
export function satellitesStep(signal) {
  /** @type {Api.Satellite[]} */
  let added = [];
  const add = (/** @type {Api.FoundSatellite | undefined} */ found) =>
    addSatellite(found).then(list.refresh);

  const search = lanSearch(
    ({ satellites }) =>
      satellites
        .filter((found) => !added.some(({ address }) => address === found.address))
        .map((found) =>
          row({ icon: "speaker", title: found.name, detail: "Tap to add", open: () => add(found) }),
        ),
    "A satellite must be switched on, and on the same network as Jarvis.",
  );

  const list = live({
    signal,
    follows: ["rooms-changed"],
    load: async () => /** @type {Api.Rooms} */ (await get("/rooms")).satellites,
    draw(satellites) {
      added = satellites;
      search.redraw();
      return added.length > 0 && section("In your home", card(added.map(addedRow)));
    },
  });
  return [
    search.element,
    list.element,
    button("Add one by its address", () => add(undefined), "plain"),
  ];
}

/** @param {Api.Satellite} satellite */
const addedRow = ({ room, connected }) =>
  row({
    icon: "speaker",
    title: room,
    note: connected ? badge("Connected", "good") : badge("Not connected", "warn"),
  });

// Asking the network what is on it.

import { send } from "../host/api.js";
import { card, notice, row, section } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { explain } from "../ui/format.js";

/**
 * A section that searches at once, and again when asked.
 * @param {(finds: Api.Finds) => HTMLElement[]} rowsOf
 * @param {string} advice For when nothing is found, or the search fails.
 */
export function lanSearch(rowsOf, advice) {
  const results = h("div", { role: "status" });
  /** @type {Api.Finds | undefined} */
  let finds;

  function redraw() {
    if (!finds) return;
    const rows = rowsOf(finds);
    const nothing = row({ icon: "search", title: "Nothing new was found", detail: advice });
    fill(results, card(rows.length > 0 ? rows : nothing));
  }

  async function search() {
    finds = undefined;
    const looking = row({ icon: "search", title: "Looking…", detail: "It takes a few seconds." });
    fill(results, card(looking));
    try {
      finds = await send("POST", "/lan-searches");
      redraw();
    } catch (error) {
      fill(results, notice("warn", "The search didn’t work", advice, h("p", {}, explain(error))));
    }
  }

  const again = button("Look again", search, "plain small");
  again.click();
  return { element: section("On your network", results, again), redraw };
}

// How the home is, what it lacks, and a backup of it.

import { modelsPanel } from "../first-run/models.js";
import { get } from "../host/api.js";
import { on } from "../host/events.js";
import { hint } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { live } from "../ui/live.js";
import { backUp } from "./backup.js";
import { findings } from "./checks.js";

/** @import { Screen, Visit } from "../screens.js" */

/** The first look compiles every package. */
const CHECKED_WITHIN_MS = 180_000;

/** @type {(visit: Visit) => Screen} */
export function healthScreen({ signal }) {
  const view = live({
    signal,
    follows: ["packages-changed", "settings-changed", "routines-changed", "home-changed"],
    load: () => /** @type {Promise<Api.Checks>} */ (get("/checks", CHECKED_WITHIN_MS)),
    draw: ({ checks }) => [...findings(checks), button("Check again", refresh)],
  });
  /** @type {() => Promise<void>} */
  function refresh() {
    return view.refresh();
  }
  view.element.prepend(hint("Checking everything. The first time, this can take a minute."));

  async function checkOnceFetched() {
    const models = /** @type {Api.Models | null} */ (await get("/models").catch(() => null));
    if (models && !models.fetching) await refresh();
  }
  on("models-changed", checkOnceFetched, signal);
  return {
    title: "Health",
    body: [modelsPanel(signal), view.element],
    dock: h("div", { class: "stack" }, button("Download a backup", backUp, "primary")),
  };
}

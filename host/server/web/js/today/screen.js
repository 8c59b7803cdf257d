// What is going on: alerts, timers, alarms and lists.

import { get, path, send } from "../host/api.js";
import { card, row, section } from "../ui/cards.js";
import { action } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { dotted, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { alarms } from "./alarms.js";
import { lists } from "./lists.js";
import { timers } from "./timers.js";

/** @import { Screen, Visit } from "../screens.js" */

/** @type {(visit: Visit) => Screen} */
export const todayScreen = ({ signal }) => ({
  title: "Today",
  body: h(
    "div",
    { class: "flow today" },
    alerts(signal),
    timers(signal),
    alarms(signal),
    lists(signal),
  ),
});

/** @param {AbortSignal} signal */
function alerts(signal) {
  /** @param {Api.ActiveAlert} alert */
  function alertRow({ package: owner, id, message, priority, room }) {
    const dismiss = () => send("DELETE", path`/alerts/${owner}/${id}`).then(view.refresh);
    const [label, style] = priority === "ring" ? ["Stop", "primary"] : ["Dismiss", ""];
    const controls = action(
      { class: `button small ${style}`, "aria-label": `${label}: ${message}` },
      dismiss,
      label,
    );
    return row({ icon: "bell", title: message, detail: dotted(words(owner), room), controls });
  }
  const view = live({
    signal,
    follows: ["alert", "alerts-changed", "data-changed"],
    load: () => /** @type {Promise<{ alerts: Api.ActiveAlert[] }>} */ (get("/alerts")),
    draw: ({ alerts }) => alerts.length > 0 && section("Alerts", card(alerts.map(alertRow))),
  });
  return view.element;
}

/** @type {() => import("../screens.js").Screen} */
export const cardScreen = () => ({ title: "To do", body: "" });

// Turning this phone's notifications on and off.

import { send } from "../host/api.js";
import { on } from "../host/events.js";
import { row } from "../ui/cards.js";
import { toggle } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { explain } from "../ui/format.js";
import { obstacle, state, turnOff, turnOn } from "./subscription.js";

const ROUTE = "They pass, encrypted, through the push service of this browser’s maker.";
const RETRY_MS = 3000;

/** @param {AbortSignal} signal */
export function notificationRows(signal) {
  const element = h("div", { class: "rows" }, heading("Checking…"));
  let [latest, drawn] = [0, ""];

  async function refresh() {
    if (signal.aborted) return;
    const turn = ++latest;
    const now =
      (await obstacle()) ??
      (await state().catch((error) => {
        setTimeout(() => turn === latest && refresh(), RETRY_MS);
        return explain(error);
      }));
    if (turn !== latest || JSON.stringify(now) === drawn) return;
    drawn = JSON.stringify(now);
    fill(element, typeof now === "string" ? heading(now) : rows(now));
  }

  /** @param {{ isOn: boolean, hasLapsed: boolean }} now */
  function rows({ isOn, hasLapsed }) {
    const control = toggle("Notifications", isOn, (isWanted) =>
      (isWanted ? turnOn() : turnOff()).finally(refresh),
    );
    control.toggleAttribute("data-once");
    const purpose = hasLapsed
      ? "They have stopped. Turn them on again."
      : "Alarms and alerts while the app is closed.";
    const test = () =>
      send("POST", "/me/push")
        .then(() => toast("Sent. It should arrive in a moment."))
        .finally(refresh);
    const tester = isOn && row({ icon: "send", title: "Send a test", open: test });
    if (tester) tester.toggleAttribute("data-once");
    return [heading(`${purpose} ${ROUTE}`, control), tester];
  }

  // That also comes on the way back from the phone's settings.
  on("hello", refresh, signal);
  void refresh();
  return element;
}

/**
 * @param {string} detail
 * @param {HTMLElement} [controls]
 */
const heading = (detail, controls) =>
  row({ icon: "bell", title: "Notifications", detail, controls });

// The alerts that are waiting: those that ring on every screen, and the others on Today.

import { HostError, get, path, send } from "../host/api.js";
import { on } from "../host/events.js";
import { credential } from "../host/session.js";
import { action } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { dotted, moment } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { plain } from "../ui/plain.js";
import { steadily } from "../ui/steady.js";
import { keyed, patch } from "./patch.js";
import { press } from "./press.js";

const RETRY_MS = 3000;

/** @type {Api.ActiveAlert[]} */
let waiting = [];
/** @type {Set<(alerts: Api.ActiveAlert[]) => void>} */
const watchers = new Set();
let latest = 0;

export const loadAlerts = async () => /** @type {Api.Alerts} */ (await get("/alerts")).alerts;

async function refresh() {
  const turn = ++latest;
  const alerts = await loadAlerts().catch(() => null);
  if (turn !== latest) return;
  if (!alerts) return void setTimeout(() => turn === latest && refresh(), RETRY_MS);
  waiting = alerts;
  steadily(() => watchers.forEach((watcher) => watcher(alerts)));
}

export function followAlerts() {
  for (const kind of /** @type {const} */ (["hello", "alert", "alerts-changed", "standing"]))
    on(kind, refresh);
}

/**
 * @param {(alerts: Api.ActiveAlert[]) => void} watcher Called at once, and after each change.
 * @param {AbortSignal} [signal]
 */
export function watchAlerts(watcher, signal) {
  watchers.add(watcher);
  signal?.addEventListener("abort", () => watchers.delete(watcher));
  watcher(waiting);
}

/** @param {Api.Alert} alert */
export const rings = ({ priority }) => priority === "ring";

export function ringingBanner() {
  const element = h("section", { class: "ringing", "aria-label": "Ringing" });
  const rows = element.appendChild(h("div", { "aria-live": "assertive" }));
  watchAlerts((alerts) => patch(rows, alerts.filter(rings).map(alertRow)));
  return element;
}

/** @param {AbortSignal} signal */
export function alertsSection(signal) {
  const rows = h("div", { class: "card" });
  const head = h("div", { class: "section-head" }, h("h2", {}, "Alerts"));
  const element = h("section", {}, head, rows);
  watchAlerts((alerts) => {
    patch(rows, alerts.filter((alert) => !rings(alert)).map(alertRow));
    element.hidden = !rows.hasChildNodes();
  }, signal);
  return element;
}

/** @param {Api.ActiveAlert} alert */
function alertRow(alert) {
  const { package: name, id, person, room, raised, buttons = [] } = alert;
  const message = plain(alert.message);
  /** @type {(label: string, style: string, work: () => Promise<unknown>) => HTMLElement} */
  const control = (label, style, work) => {
    const named = `${label}: ${message}`;
    const attributes = { class: `button small ${style}`, "aria-label": named, "data-once": true };
    return action(attributes, () => work().finally(refresh), label);
  };
  const dismiss = () =>
    send("DELETE", path`/alerts/${name}/${id}`).catch((error) => {
      // Someone else was quicker.
      if (!(error instanceof HostError && error.code === "not-found")) throw error;
    });
  const controls = [
    ...buttons.map((own) =>
      control(own.label, "", () => press({ package: name, card: "alert", item: id }, own)),
    ),
    rings(alert) ? control("Stop", "primary", dismiss) : control("Dismiss", "", dismiss),
  ].map((element, place) => keyed([buttons[place] ?? rings(alert), message], element));

  const whom = !person ? "everyone" : person === credential().client.person ? "you" : person;
  const lines = h(
    "span",
    { class: "lines" },
    h("span", { class: "title" }, message),
    h("span", { class: "detail" }, dotted(`For ${whom}`, room, !rings(alert) && moment(raised))),
  );
  const row = h(
    "div",
    { class: "item" },
    h("span", { class: "emblem" }, icon("bell")),
    lines,
    keyed("controls", h("div", { class: "controls" }, controls)),
  );
  return keyed([name, id], row);
}

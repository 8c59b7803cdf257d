// The frame around every screen: its heading, the tabs, and news that matters anywhere.

import { on } from "./host/events.js";
import { credential, isOwner } from "./host/session.js";
import { tendNotifications } from "./notifications/tend.js";
import { ROUTES } from "./screens.js";
import { outbox } from "./settings/sync.js";
import { followAlerts, ringingBanner, rings, watchAlerts } from "./today/alerts.js";
import { empty } from "./ui/cards.js";
import { fill, h } from "./ui/dom.js";
import { toast } from "./ui/feedback.js";
import { icon } from "./ui/icons.js";
import { plain } from "./ui/plain.js";
import { ignoreDoubleTaps } from "./ui/steady.js";

/** @import { Screen } from "./screens.js" */

/** @param {HTMLElement} app */
export function showShell(app) {
  const [header, main] = [h("header"), h("main")];
  const banner = h("div", { class: "banner", role: "status" });
  const tabs = [...ROUTES].flatMap(([name, { tab }]) =>
    tab ? [h("a", { href: `#${name}` }, h("span", {}, icon(tab.icon)), tab.label)] : [],
  );
  fill(app, banner, header, main, h("nav", { "aria-label": "Screens" }, tabs));

  let visit = new AbortController();
  function navigate() {
    visit.abort();
    visit = new AbortController();
    const [, wanted = "", query] = /^#([^?]*)\??(.*)/.exec(location.hash) ?? [];
    const name = ROUTES.has(wanted) ? wanted : "talk";
    const route = ROUTES.get(name);
    const isAllowed = route && (isOwner() || !route.isForOwners);
    const screen = isAllowed
      ? route.show({ signal: visit.signal, query: new URLSearchParams(query) })
      : forOwners();

    const heading = h("h1", { tabindex: -1 }, screen.title);
    const back =
      route?.parent &&
      h("a", { class: "round", href: `#${route.parent}`, "aria-label": "Back" }, icon("back"));
    fill(header, back, heading, screen.actions);
    // It takes the focus so that it can be scrolled by keyboard when it holds no control.
    const page = h("div", { class: "page flow", tabindex: 0 }, screen.body);
    fill(main, page, screen.dock && h("div", { class: "dock" }, screen.dock));
    for (const tab of tabs) tab.ariaCurrent = tab.hash === `#${tabOf(name)}` ? "page" : null;
    document.title = `${screen.title} · Jarvis`;
    heading.focus();
  }
  window.addEventListener("hashchange", navigate);
  on("standing", navigate);
  navigate();

  on(
    "away",
    () => banner.hasChildNodes() || fill(banner, icon("away"), "Jarvis is away. Reconnecting…"),
  );
  on("hello", () => fill(banner));
  on("announcement", ({ text }) => toast(plain(text)));
  on("alert", ({ alert }) => rings(alert) || toast(plain(alert.message)));
  keepInReach(ringingBanner(), header);
  markTabs(tabs);
  followAlerts();
  ignoreDoubleTaps();
  tendNotifications();
}

/**
 * Puts a banner above the heading, or in the open sheet, since nothing behind that takes a tap.
 * @param {HTMLElement} banner
 * @param {HTMLElement} header
 */
function keepInReach(banner, header) {
  function place() {
    const sheet = [...document.querySelectorAll("dialog[open]")].at(-1);
    if (sheet) sheet.prepend(banner);
    else header.before(banner);
  }
  new MutationObserver(place).observe(document.body, { childList: true });
  place();
}

/** @type {(name: string) => string} */
const tabOf = (name) => {
  const parent = ROUTES.get(name)?.parent;
  return parent ? tabOf(parent) : name;
};

/** @returns {Screen} */
const forOwners = () => ({
  title: "For owners",
  body: empty(
    "lock",
    `This phone is a ${credential().client.role}’s`,
    "An owner’s phone can open this screen.",
  ),
});

/**
 * Puts a dot on a tab that has something waiting.
 * @param {HTMLAnchorElement[]} tabs
 */
function markTabs(tabs) {
  const mark = (/** @type {string} */ hash, /** @type {boolean} */ isWaiting) => {
    const tab = tabs.find((tab) => tab.hash === hash);
    tab?.querySelector(".dot")?.remove();
    if (isWaiting)
      tab?.append(h("i", { class: "dot", role: "img", "aria-label": "needs attention" }));
  };
  watchAlerts((alerts) => mark("#today", alerts.length > 0));
  on("outbox", async () =>
    mark(
      "#more",
      (await outbox()).some(({ refusal }) => refusal),
    ),
  );
}

// Every screen, by the name that follows "#" in its address.

import { devicesScreen } from "./devices/screen.js";
import { firstRunScreen } from "./first-run/screen.js";
import { homeScreen } from "./first-run/home.js";
import { healthScreen } from "./health/screen.js";
import { historyScreen } from "./history/screen.js";
import { moreScreen } from "./more/screen.js";
import { certificateScreen } from "./pairing/certificate.js";
import { packageScreen } from "./pantry/package.js";
import { pantryScreen } from "./pantry/screen.js";
import { peopleScreen } from "./people/screen.js";
import { roomsScreen } from "./rooms/screen.js";
import { routinesScreen } from "./routines/screen.js";
import { ownSettingsScreen, settingsScreen } from "./settings/screen.js";
import { talkScreen } from "./talk/screen.js";
import { cardScreen, todayScreen } from "./today/screen.js";

/** @import { Children } from "./ui/dom.js" */
/** @import { IconName } from "./ui/icons.js" */

/**
 * @typedef {object} Visit
 * @property {AbortSignal} signal Aborted when the person leaves.
 * @property {URLSearchParams} query
 */

/**
 * @typedef {object} Screen
 * @property {string} title
 * @property {Children} body
 * @property {Children} [actions] Beside the title.
 * @property {Children} [dock] Fixed above the tabs.
 */

/**
 * @typedef {object} Route
 * @property {(visit: Visit) => Screen} show
 * @property {{ label: string, icon: IconName }} [tab]
 * @property {string} [parent]
 * @property {boolean} [isForOwners]
 */

/** @type {[string, Route][]} */
const routes = [
  ["talk", { show: talkScreen, tab: { label: "Talk", icon: "talk" } }],
  ["devices", { show: devicesScreen, tab: { label: "Devices", icon: "home" } }],
  ["today", { show: todayScreen, tab: { label: "Today", icon: "timer" } }],
  ["routines", { show: routinesScreen, tab: { label: "Routines", icon: "routine" } }],
  ["more", { show: moreScreen, tab: { label: "More", icon: "more" } }],
  ["card", { show: cardScreen, parent: "today" }],
  ["pantry", { show: pantryScreen, parent: "more" }],
  ["package", { show: packageScreen, parent: "pantry" }],
  ["rooms", { show: roomsScreen, parent: "more" }],
  ["own-settings", { show: ownSettingsScreen, parent: "more" }],
  ["certificate", { show: certificateScreen, parent: "more" }],
  ["settings", { show: settingsScreen, parent: "more", isForOwners: true }],
  ["history", { show: historyScreen, parent: "more", isForOwners: true }],
  ["people", { show: peopleScreen, parent: "more", isForOwners: true }],
  ["health", { show: healthScreen, parent: "more", isForOwners: true }],
  ["home", { show: homeScreen, parent: "more", isForOwners: true }],
  ["first-run", { show: firstRunScreen, parent: "more", isForOwners: true }],
];

export const ROUTES = new Map(routes);

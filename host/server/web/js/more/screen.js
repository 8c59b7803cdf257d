// The way to everything that has no tab, and this phone's own choices.

import { send } from "../host/api.js";
import { on } from "../host/events.js";
import { setSpeaksReplies, speaksReplies } from "../host/preferences.js";
import { credential, end, isOwner } from "../host/session.js";
import { notificationRows } from "../notifications/switch.js";
import { ROUTES } from "../screens.js";
import { outbox } from "../settings/sync.js";
import { badge, card, row, section } from "../ui/cards.js";
import { button, toggle } from "../ui/controls.js";
import { capital } from "../ui/format.js";
import { live } from "../ui/live.js";
import { confirm } from "../ui/sheet.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @import { IconName } from "../ui/icons.js" */

/** @type {Record<string, [screen: string, IconName, title: string, detail: string][]>} */
const GROUPS = {
  Household: [
    ["people", "person", "People", "Who is here, and their phones"],
    ["rooms", "speaker", "Rooms", "Where Jarvis listens and speaks"],
    ["home", "place", "Home", "Its place and language"],
  ],
  "What Jarvis can do": [
    ["pantry", "package", "Pantry", "Packages that add something new"],
    ["settings", "settings", "Settings", "Accounts and preferences"],
    ["own-settings", "edit", "My settings", "What is yours alone"],
  ],
  Upkeep: [
    ["history", "history", "History", "What was heard, and teaching it"],
    ["health", "gauge", "Health", "Checks, and a backup"],
    ["first-run", "home", "Set up the home", "Find devices, step by step"],
  ],
};

/** @type {(visit: Visit) => Screen} */
export function moreScreen({ signal }) {
  const load = async () => (await outbox()).some(({ refusal }) => refusal);
  const speaks = toggle("Speak replies", speaksReplies(), setSpeaksReplies);
  const phone = card(
    identity(),
    notificationRows(signal),
    row({ icon: "talk", title: "Speak replies", detail: "When you ask aloud", controls: speaks }),
    row({
      icon: "shield",
      title: "Set up this phone",
      detail: "Certificate and home screen",
      open: "#certificate",
    }),
  );
  on("home-known", () => phone.firstChild?.replaceWith(identity()), signal);
  return {
    title: "More",
    body: [
      live({ signal, follows: ["outbox"], load, draw: places }).element,
      section("This phone", phone),
      button("Unpair this phone", unpair, "destructive"),
    ],
  };
}

function identity() {
  const { name, role, person } = credential().client;
  const detail = person && `Belongs to ${person}`;
  return row({ icon: "phone", title: name, detail, note: badge(capital(role)) });
}

/** @param {string} screen */
const mayOpen = (screen) =>
  screen === "own-settings"
    ? Boolean(credential().client.person)
    : isOwner() || !ROUTES.get(screen)?.isForOwners;

/** @param {boolean} hasRefusals */
function places(hasRefusals) {
  const groups = Object.entries(GROUPS).map(([heading, all]) => ({
    heading,
    rows: all
      .filter(([screen]) => mayOpen(screen))
      .map(([screen, icon, title, detail]) => {
        const note = screen === "settings" && hasRefusals && badge("Not saved", "warn");
        return row({ icon, title, detail, note, open: `#${screen}` });
      }),
  }));
  // Anyone else has too few rows to need headings.
  if (!isOwner()) return card(groups.flatMap(({ rows }) => rows));
  return groups.map(({ heading, rows }) => section(heading, card(rows)));
}

function unpair() {
  const text = isOwner()
    ? "It will need an invitation from another owner’s phone to get back in. If there is none, only the computer where Jarvis runs can make one."
    : "It will need a new invitation from an owner to get back in.";
  confirm({ title: "Unpair this phone?", text, verb: "Unpair" }, () =>
    send("DELETE", "/me").then(end),
  );
}

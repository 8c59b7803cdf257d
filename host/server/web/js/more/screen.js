// The way to everything that has no tab, and this phone's own choices.

import { send } from "../host/api.js";
import { setSpeaksReplies, speaksReplies } from "../host/preferences.js";
import { credential, end, isOwner } from "../host/session.js";
import { outbox } from "../settings/sync.js";
import { badge, card, row, section } from "../ui/cards.js";
import { button, toggle } from "../ui/controls.js";
import { capital } from "../ui/format.js";
import { live } from "../ui/live.js";
import { confirm } from "../ui/sheet.js";

/** @import { Screen, Visit } from "../screens.js" */

/** @type {(visit: Visit) => Screen} */
export function moreScreen({ signal }) {
  const { name, role } = credential().client;
  const load = async () => (await outbox()).some(({ refusal }) => refusal);
  const speaks = toggle("Speak replies", speaksReplies(), setSpeaksReplies);
  return {
    title: "More",
    body: [
      live({ signal, follows: ["outbox"], load, draw: places }).element,
      section(
        "This phone",
        card(
          row({ icon: "phone", title: name, note: badge(capital(role)) }),
          row({
            icon: "speaker",
            title: "Speak replies",
            detail: "When you ask aloud",
            controls: speaks,
          }),
          row({
            icon: "shield",
            title: "Set up this phone",
            detail: "Certificate and home screen",
            open: "#certificate",
          }),
        ),
      ),
      button("Unpair this phone", unpair, "destructive"),
    ],
  };
}

/** @param {boolean} hasRefusals */
const places = (hasRefusals) =>
  card(
    isOwner() &&
      row({
        icon: "settings",
        title: "Settings",
        detail: "Accounts, keys and preferences",
        open: "#settings",
        note: hasRefusals && badge("Not saved", "warn"),
      }),
    row({
      icon: "package",
      title: "Pantry",
      detail: "Teach Jarvis something new",
      open: "#pantry",
    }),
    isOwner() && [
      row({
        icon: "history",
        title: "History",
        detail: "What was heard, and why",
        open: "#history",
      }),
      row({
        icon: "key",
        title: "Phones and keys",
        detail: "Who can reach Jarvis",
        open: "#clients",
      }),
    ],
  );

function unpair() {
  const text = "It will need a new code from “jarvis pair” to get back in.";
  confirm({ title: "Unpair this phone?", text, verb: "Unpair" }, () =>
    send("DELETE", "/me").then(end),
  );
}

// The phones and API keys that can reach the host.

import { get, path, send } from "../host/api.js";
import { credential } from "../host/session.js";
import { badge, card, hint, row, section } from "../ui/cards.js";
import { action } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { capital, dotted, moment } from "../ui/format.js";
import { live } from "../ui/live.js";
import { confirm } from "../ui/sheet.js";

/** @import { Screen, Visit } from "../screens.js" */

/** @type {(visit: Visit) => Screen} */
export function peopleScreen({ signal }) {
  const load = () => /** @type {Promise<{ clients: Api.Client[] }>} */ (get("/clients"));

  /** @param {{ clients: Api.Client[] }} answer */
  function draw({ clients }) {
    /** @type {(title: string, kind: string, verb: string) => HTMLElement} */
    const group = (title, kind, verb) => {
      const rows = clients.filter((client) => client.kind === kind).map(clientRow);
      const howToAdd = hint("To add one, run ", h("code", {}, verb), " on the host.");
      return section(
        title,
        h("div", { class: "stack tight" }, rows.length > 0 && card(rows), howToAdd),
      );
    };
    return [
      group("Phones", "phone", "jarvis pair"),
      group("Keys for scripts and rooms", "key", "jarvis pair key NAME"),
    ];
  }
  return {
    title: "Phones and keys",
    body: live({ signal, follows: ["clients-changed"], load, draw }).element,
  };
}

/** @param {Api.Client} client */
function clientRow({ id, name, role, kind, room, seen }) {
  const question = { title: `Revoke ${name}?`, text: "It loses access at once.", verb: "Revoke" };
  const revoke = () => confirm(question, () => send("DELETE", path`/clients/${id}`));
  const isMine = id === credential().client.id;
  return row({
    icon: kind,
    title: name,
    detail: dotted(capital(role), room, !isMine && (seen ? moment(seen) : "Never used")),
    note: isMine && badge("This phone", "good"),
    controls:
      !isMine &&
      action(
        { class: "button small destructive", "aria-label": `Revoke ${name}` },
        revoke,
        "Revoke",
      ),
  });
}

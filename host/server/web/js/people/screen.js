// The household's people with their phones, and the keys that scripts use.

import { get } from "../host/api.js";
import { credential } from "../host/session.js";
import { card, hint, row, section } from "../ui/cards.js";
import { action, button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { capital, dotted, moment } from "../ui/format.js";
import { live } from "../ui/live.js";
import { editPerson, editPhone, revoke } from "./edit.js";
import { inviteSomeone } from "./invitation.js";
import { MAY } from "./roles.js";

/** @import { Screen, Visit } from "../screens.js" */

/** @type {(visit: Visit) => Screen} */
export const peopleScreen = ({ signal }) => ({
  title: "People",
  body: live({ signal, follows: ["clients-changed"], load, draw }).element,
  dock: h("div", { class: "stack" }, button("Invite someone", inviteSomeone, "primary")),
});

/** @type {() => Promise<[Api.People, Api.Clients]>} */
const load = () => Promise.all([get("/people"), get("/clients")]);

/** @param {[Api.People, Api.Clients]} household */
function draw([{ people }, { clients }]) {
  const phonesOf = (/** @type {string | null} */ name) =>
    clients
      .filter(({ kind, person }) => kind === "phone" && person === name)
      .map((phone) => phoneRow(phone, people));
  const [unclaimed, keys] = [phonesOf(null), clients.filter(({ kind }) => kind === "key")];
  return [
    ...people.map((person) => personCard(person, phonesOf(person.name))),
    unclaimed.length > 0 &&
      section(
        "Whose are these?",
        h(
          "div",
          { class: "stack tight" },
          card(unclaimed),
          hint("Each keeps its role. Tap one to say whose it is."),
        ),
      ),
    keys.length > 0 && section("Keys for scripts", card(keys.map(keyRow))),
  ];
}

/**
 * @param {Api.Person} person
 * @param {HTMLElement[]} phones
 */
const personCard = (person, phones) =>
  h(
    "div",
    { class: "card person", role: "group", "aria-label": person.name },
    row({
      icon: "person",
      title: person.name,
      detail: [h("strong", {}, `${capital(person.role)}. `), MAY[person.role]],
      open: () => editPerson(person),
    }),
    phones.length > 0 ? phones : row({ icon: "phone", title: "No phone yet" }),
  );

/** @param {Api.Client} client */
const lastUse = ({ seen }) => (seen ? `Last used: ${moment(seen)}` : "Never used");

/**
 * @param {Api.Client} phone
 * @param {Api.Person[]} people
 */
function phoneRow(phone, people) {
  const isMine = phone.id === credential().client.id;
  return row({
    icon: "phone",
    title: phone.name,
    detail: [
      h("strong", {}, dotted(isMine && "This phone", !phone.person && capital(phone.role))),
      `Paired: ${moment(phone.created)}`,
      !isMine && lastUse(phone),
    ].map((line) => h("span", { class: "gist" }, line)),
    open: () => editPhone(phone, people),
  });
}

/** @param {Api.Client} key */
const keyRow = (key) =>
  row({
    icon: "key",
    title: key.name,
    detail: dotted(capital(key.role), key.room, lastUse(key)),
    controls: action(
      { class: "button small destructive", "aria-label": `Revoke ${key.name}` },
      () => revoke(key),
      "Revoke",
    ),
  });

// Changing or removing a person, a phone or a key.

import { path, send } from "../host/api.js";
import { credential } from "../host/session.js";
import { card, hint, row } from "../ui/cards.js";
import { field, form, input, select } from "../ui/controls.js";
import { toast } from "../ui/feedback.js";
import { confirm, sheet } from "../ui/sheet.js";
import { invite } from "./invitation.js";
import { aRole, roleField } from "./roles.js";

const NEW = "\n";

/** @param {Api.Person} person */
export function editPerson({ name, role }) {
  const [route, choice] = [path`/people/${name}`, roleField(role)];
  const isMe = name === credential().client.person;
  const question = {
    title: `Remove ${name}?`,
    text: "Their phones are shut out at once, and their own settings are deleted.",
    verb: "Remove",
  };
  void sheet(name, (close) => {
    const addPhone = () => invite({ person: name, role }).then(close);
    const remove = () => confirm(question, () => send("DELETE", route).then(close));
    async function save() {
      const chosen = choice.chosen();
      if (chosen === role) return close();
      await send("PATCH", route, { role: chosen });
      close();
      toast(`${name} is now ${aRole(chosen)}.`, () => send("PATCH", route, { role }));
    }
    return [
      card(
        row({ icon: "add", title: "Add a phone", open: addPhone }),
        !isMe && row({ icon: "trash", title: `Remove ${name}`, open: remove }),
      ),
      isMe
        ? hint("Only another owner can change your role, so the home always has one.")
        : form("Save", save, choice.element),
    ];
  });
}

/**
 * @param {Api.Client} phone
 * @param {Api.Person[]} people
 */
export function editPhone(phone, people) {
  const name = input({ required: true, maxlength: 60, value: phone.name });
  const holder = holderFields(phone, people);
  void sheet(phone.name, (close) => {
    async function save() {
      // What was left alone is not sent, since another owner may have changed it meanwhile.
      await send("PATCH", path`/clients/${phone.id}`, {
        name: name.value.trim() === phone.name ? undefined : name.value,
        person: holder.chosen() === phone.person ? undefined : holder.chosen(),
      });
      close();
    }
    const remove = () => revoke(phone, close);
    return [
      phone.id !== credential().client.id &&
        card(row({ icon: "trash", title: "Remove this phone", open: remove })),
      form("Save", save, field("Name", name), ...holder.fields),
    ];
  });
}

/**
 * @param {Api.Client} phone
 * @param {Api.Person[]} people
 */
function holderFields({ person, role }, people) {
  const choice = select(
    [
      ...(person ? [] : [["", "Nobody’s yet"]]),
      ...people.map(({ name, role }) => [name, `${name} (${role})`]),
      [NEW, "Someone new…"],
    ],
    person ?? "",
  );
  const name = input({ maxlength: 60 });
  const naming = field("Their name", name, `They will be ${aRole(role)}, as this phone is.`);
  function follow() {
    name.required = choice.value === NEW;
    naming.hidden = !name.required;
  }
  choice.addEventListener("change", follow);
  follow();
  function chosen() {
    if (choice.value !== NEW) return choice.value || null;
    const wanted = name.value.trim();
    // The phone would take that person's role, and not the one that was promised.
    if (people.some((known) => known.name.toLowerCase() === wanted.toLowerCase()))
      throw new Error(`${wanted} is here already. Choose them in the list, or use another name.`);
    return wanted;
  }
  return { fields: [field("Whose it is", choice, "It takes that person’s role."), naming], chosen };
}

/**
 * @param {Api.Client} client
 * @param {() => void} [then]
 */
export function revoke({ id, name, kind, person }, then) {
  const [verb, text] =
    kind === "key"
      ? ["Revoke", "Whatever uses this key stops working at once, for good."]
      : ["Remove", "It is shut out at once, and needs a new invitation to get back in."];
  const title = `${verb} ${name}${person ? `, of ${person}` : ""}?`;
  confirm({ title, text, verb }, () => send("DELETE", path`/clients/${id}`).then(then));
}

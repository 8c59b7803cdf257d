// What each role is called, and what it may do.

import { h } from "../ui/dom.js";
import { capital } from "../ui/format.js";

const RESTRICTED = "Talks to Jarvis and uses devices, but can’t unlock, open up or disarm";

/** @type {Record<Api.Role, string>} */
export const MAY = {
  owner: "Does everything, changes the set-up, invites people and reads the history",
  member: "Talks to Jarvis and uses every device, locks too",
  child: RESTRICTED,
  guest: RESTRICTED,
};

/** @param {Api.Role} role */
export const aRole = (role) => `${role === "owner" ? "an" : "a"} ${role}`;

/**
 * "Member’s, as a member", to follow "This phone is".
 * @param {{ person?: string | null, role: Api.Role }} holder
 */
export const whose = ({ person, role }) =>
  person ? `${person}’s, as ${aRole(role)}` : `${aRole(role)}’s`;

/** @param {Api.Role} role The one that is chosen at first. */
export function roleField(role) {
  const choices = /** @type {Api.Role[]} */ (Object.keys(MAY)).map((value) =>
    h(
      "label",
      { class: "row row-main" },
      h("input", {
        type: "radio",
        name: "role",
        checked: value === role,
        change: () => (role = value),
      }),
      h(
        "span",
        { class: "lines" },
        h("span", { class: "title" }, capital(value)),
        h("span", { class: "detail" }, MAY[value]),
      ),
    ),
  );
  return {
    element: h(
      "fieldset",
      { class: "roles" },
      h("legend", {}, "Role"),
      h("div", { class: "card" }, choices),
    ),
    chosen: () => role,
  };
}

// Choosing a room.

import { home } from "../host/home.js";
import { field, input, select } from "./controls.js";
import { h } from "./dom.js";

/**
 * One of the home's rooms, or a new one.
 * @param {string} label
 * @param {string | null} [chosen]
 * @param {string} [none] What having no room is called, if that is allowed.
 */
export function roomField(label, chosen, none) {
  const rooms = new Set([...home().rooms, ...(chosen ? [chosen] : [])]);
  const known = [...(none ? [["", none]] : []), ...[...rooms].map((name) => [name])];
  const choice = select([...known, ["new", "A new room…"]], chosen ?? "");
  const name = input({ maxlength: 100 });
  const naming = field("Name of the new room", name);
  const isNew = () => choice.selectedIndex === known.length;
  function follow() {
    naming.hidden = !isNew();
    name.required = isNew();
  }
  choice.addEventListener("change", follow);
  follow();
  return {
    element: h("div", { class: "stack" }, field(label, choice), naming),
    chosen: () => (isNew() ? name.value.trim() : choice.value),
  };
}

// The lists there are, and a screen for each.

import { path } from "../host/api.js";
import { card, empty, row, section } from "../ui/cards.js";
import { action, field, form, iconButton, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { report } from "../ui/feedback.js";
import { capital } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { live } from "../ui/live.js";
import { sheet } from "../ui/sheet.js";
import { perform, read } from "./commands.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @typedef {{ list: string, items: string[], lists: string[] } | null} List */

// It reads as empty even before it exists.
const USUAL = "shopping";

const readList = (/** @type {string} */ list) =>
  /** @type {Promise<List>} */ (read("read_list", { list }));

/** @param {AbortSignal} signal */
export function lists(signal) {
  /** @param {List} usual */
  function draw(usual) {
    if (!usual) return null;
    const rows = [...new Set([usual.list, ...usual.lists])].map((name) => {
      const detail =
        name === usual.list && (capital(usual.items.slice(0, 4).join(", ")) || "Empty");
      return row({ icon: "list", title: capital(name), detail, open: path`#list?name=${name}` });
    });
    return section("Lists", card(rows), iconButton("add", "New list", newList));
  }
  return live({ signal, follows: ["data-changed"], load: () => readList(USUAL), draw }).element;
}

function newList() {
  const name = input({ required: true, autofocus: true, placeholder: "Camping" });
  void sheet("New list", (close) =>
    form(
      "Create",
      () => perform("create_list", { list: name.value }).then(close),
      field("Name", name),
    ),
  );
}

/** @type {(visit: Visit) => Screen} */
export function listScreen({ signal, query }) {
  const list = query.get("name") ?? USUAL;

  /** @param {List} data */
  function draw(data) {
    if (!data)
      return empty(
        "list",
        "This list is gone",
        "It was deleted.",
        h("a", { class: "button", href: "#today" }, "See the others"),
      );
    if (data.items.length === 0)
      return empty("list", "Nothing on it", "Add something below, or just ask Jarvis to.");
    const itemRow = (/** @type {string} */ item) => {
      const tickOff = () => perform("remove_from_list", { item, list });
      return row({
        title: capital(item),
        controls: action(
          { class: "tick", "aria-label": `Tick off ${item}` },
          tickOff,
          icon("check"),
        ),
      });
    };
    return card(data.items.map(itemRow));
  }

  const box = input({ placeholder: "Add an item", "aria-label": "Add an item", required: true });
  const composer = h(
    "form",
    { class: "composer" },
    box,
    h("button", { class: "send", "aria-label": "Add" }, icon("add")),
  );
  composer.addEventListener("submit", (event) => {
    event.preventDefault();
    const item = box.value;
    box.value = "";
    void report(box, () =>
      perform("add_to_list", { item, list }).catch((error) => {
        box.value ||= item;
        throw error;
      }),
    );
  });

  return {
    title: capital(list),
    actions: iconButton("trash", "Delete this list", () => perform("delete_list", { list })),
    body: live({ signal, follows: ["data-changed"], load: () => readList(list), draw }).element,
    dock: composer,
  };
}

// Edits that the host did not take, and what the person can do about each.

import { buttons, notice } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { dotted } from "../ui/format.js";
import { labelOf } from "./editor.js";
import { discard, save } from "./sync.js";

/** @import { Outgoing } from "./sync.js" */

/**
 * @param {Outgoing} outgoing
 * @param {Api.Snapshot} snapshot
 */
export function refusalNotice({ edit, refusal }, { packages }) {
  if (!refusal || refusal.status === "applied") return null;
  const owner = packages.find(({ name }) => name === edit.package);
  const setting = owner?.settings.find(({ key }) => key === edit.key);
  const name = dotted(owner?.service, setting ? labelOf(setting) : edit.key, edit.room);
  if (refusal.status === "invalid") {
    return notice(
      "warn",
      `${name} was not saved`,
      refusal.message,
      button("Dismiss", () => discard(edit)),
    );
  }

  const isVisible = setting && !setting.sensitive;
  const side = (/** @type {string} */ whose, /** @type {string | null | undefined} */ value) =>
    h("div", {}, h("dt", {}, whose), h("dd", {}, isVisible ? (value ?? "Not set") : "Hidden"));
  const element = notice(
    "warn",
    "Someone else changed this too",
    name,
    h("dl", { class: "versus" }, side("Theirs", refusal.current), side("Yours", edit.value)),
    buttons(
      button("Keep theirs", () => discard(edit)),
      button("Use mine", () => save(edit, refusal.revision), "primary"),
    ),
  );
  element.role = "alert";
  return element;
}

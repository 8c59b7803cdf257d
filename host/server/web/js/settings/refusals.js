// Edits that the host did not take, and what the person can do about each.

import { buttons, notice } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { dotted } from "../ui/format.js";
import { plain } from "../ui/plain.js";
import { labelOf, readable } from "./fields.js";
import { discard, save } from "./sync.js";

/**
 * @param {import("./sync.js").Outgoing} outgoing
 * @param {import("./snapshot.js").Snapshot} snapshot
 */
export function refusalNotice(outgoing, snapshot) {
  const { edit, refusal, person } = outgoing;
  if (!refusal || refusal.status === "applied") return null;
  const owner = snapshot.packages.find(({ name }) => name === edit.package);
  const setting = owner?.settings.find(({ key }) => key === edit.key);
  const name = dotted(owner?.service, setting ? labelOf(setting) : "A setting", edit.room);
  if (refusal.status === "invalid") {
    const dismiss = button("Dismiss", () => discard(outgoing));
    return notice("warn", `${name} was not saved`, plain(refusal.message), dismiss);
  }

  // "Use mine" overrules the value that is shown, and no later one.
  const revision = Math.max(snapshot.revision, refusal.revision);
  const stored = setting?.values.find(({ room }) => room === edit.room);
  const theirs = revision === snapshot.revision ? stored?.value : refusal.current;
  const side = (/** @type {string} */ whose, /** @type {string | null | undefined} */ value) => {
    const text = setting?.sensitive === false ? readableOrNot(setting, value) : "Hidden";
    return h("div", {}, h("dt", {}, whose), h("dd", {}, text));
  };
  const element = notice(
    "warn",
    "Someone else changed this too",
    name,
    h("dl", { class: "versus" }, side("Theirs", theirs), side("Yours", edit.value)),
    buttons(
      button("Keep theirs", () => discard(outgoing)),
      button("Use mine", () => save([edit], revision, person), "primary"),
    ),
  );
  element.role = "alert";
  return element;
}

/** @type {(setting: Api.Setting, value: string | null | undefined) => string} */
const readableOrNot = (setting, value) => (value ? readable(setting, value) : "Not set");

// Removing a package, and deleting what it has kept.

import { path, send } from "../host/api.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { words } from "../ui/format.js";
import { confirm } from "../ui/sheet.js";
import { SLOW } from "./consent.js";

/** @param {Api.PackageDetails} details */
export function removalButtons(details) {
  const { name } = details;
  const leave = () => (location.hash = "#pantry");
  async function remove() {
    await send("DELETE", path`/packages/${name}`);
    leave();
    const undo = canBePutBack(details) ? () => putBack(name) : undefined;
    toast(`Removed ${words(name)}. Its data is kept.`, undo);
  }
  const text =
    "Its data, settings and secrets stay, in case you install it again. You can delete them later, at the end of the Pantry.";
  const ask = () =>
    confirm({ title: `Remove ${words(name)}?`, text, verb: "Remove", style: "primary" }, remove);
  return h(
    "div",
    { class: "stack tight" },
    button("Remove", canBePutBack(details) ? remove : ask),
    button("Remove with its data", () => askToPurge(name, true, leave), "destructive"),
  );
}

/**
 * A registry or a folder may hold something else by now, and an install grants all that is asked.
 * @param {Api.PackageDetails} details
 */
const canBePutBack = ({ source, enabled, pinned, grants }) =>
  source.kind === "bundled" && enabled && !pinned && grants.every(({ granted }) => granted);

/** @param {string} name */
async function putBack(name) {
  const route = path`/packages/${name}/install`;
  /** @type {Api.Plan} */
  const { plan, steps } = await send("POST", route, {}, SLOW);
  if (steps.length > 1 || steps.some(({ inherits_from }) => inherits_from))
    throw new Error("It cannot be put back as it was. Install it again from its page.");
  await send("POST", route, { accept: plan }, SLOW);
}

/**
 * @param {string} name
 * @param {boolean} isInstalled
 * @param {() => unknown} then
 */
export function askToPurge(name, isInstalled, then) {
  const question = {
    title: isInstalled ? `Remove ${words(name)} and its data?` : `Delete ${words(name)}’s data?`,
    text: "Its data, settings and secrets are deleted, with any names and rooms that you gave its devices. This cannot be undone.",
    verb: "Delete for good",
  };
  confirm(question, async () => {
    await send("DELETE", path`/packages/${name}?purge=true`);
    await then();
    toast(`Deleted ${words(name)}’s data.`);
  });
}

// The permission prompt. Nothing is installed or updated but the very plan that it showed.

import { send } from "../host/api.js";
import { badge, buttons, hint, notice } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { capital, dotted, listed, words } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { plain } from "../ui/plain.js";
import { sheet } from "../ui/sheet.js";
import { notesView, worded } from "./prose.js";

/** A package may have to be downloaded and compiled. */
export const SLOW = { patience: 120_000 };

/**
 * @param {"Install" | "Update"} verb
 * @param {string} route
 * @param {object} body
 * @returns {Promise<boolean>} Once the prompt has closed: false if the person declined.
 */
export async function askAndApply(verb, route, body) {
  /** @type {Api.Plan} */
  const { plan, steps, notes } = await send("POST", route, body, SLOW);
  if (steps.length === 0) {
    toast(plain(notes.join(" ")) || "Everything is up to date.");
    return true;
  }

  const names = listed(steps.map(({ name }) => words(name)));
  let isDone = false;
  await sheet(`${verb} ${names}?`, (close) => {
    async function accept() {
      await send("POST", route, { ...body, accept: plan }, SLOW);
      isDone = true;
      close();
      toast(`${verb === "Install" ? "Installed" : "Updated"} ${names}.`);
    }
    const label = steps.some(({ asks, key_replaced }) => asks.length > 0 || key_replaced)
      ? `Allow and ${verb.toLowerCase()}`
      : verb;
    return [
      ...steps.map(stepView),
      ...notes.map((note) => hint(plain(note))),
      buttons(button("Cancel", close), button(label, accept, "primary")),
    ];
  });
  return isDone;
}

/** @param {Api.PlanStep} step */
function stepView({
  name,
  version,
  source,
  verified,
  replaces,
  inherits_from,
  key_replaced,
  release_notes,
  asks,
  settings_needed,
}) {
  const nothing = replaces ? "It asks for nothing new." : "It asks for no permissions.";
  return h(
    "div",
    { class: "card padded stack tight" },
    h("h3", {}, words(name), " ", verified && badge("Verified", "good")),
    hint(dotted(replaces ? `${replaces} to ${version}` : version, source)),
    key_replaced &&
      notice(
        "warn",
        "It is signed by another key",
        "Only the registry’s owner says that this is the same publisher. It gets all of the package’s data, settings and secrets.",
      ),
    inherits_from &&
      !key_replaced &&
      notice(
        "warn",
        "It comes from somewhere new",
        `It gets the data and settings of the package from ${inherits_from}.`,
      ),
    h("p", {}, asks.length > 0 ? "It asks to:" : nothing),
    asks.length > 0 &&
      h(
        "ul",
        { class: "asks" },
        asks.map(({ description }) => h("li", {}, icon("shield"), capital(worded(description)))),
      ),
    settings_needed.length > 0 && hint(`You will need to set: ${listed(settings_needed)}.`),
    ...release_notes.map(noteView),
  );
}

/** @param {Api.ReleaseNote} note */
export const noteView = ({ version, subtitle, text }) =>
  h("div", {}, hint(dotted(`New in ${version}`, subtitle)), notesView(text));

// One package: what it does, what it may do, and the switches for both.

import { get, path, send } from "../host/api.js";
import { isOwner } from "../host/session.js";
import { badge, card, hint, notice, row, section } from "../ui/cards.js";
import { button, toggle } from "../ui/controls.js";
import { h, webAddress } from "../ui/dom.js";
import { capital, count, dotted, listed, moment, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";
import { askAndApply, noteView } from "./consent.js";
import { readmeView, worded } from "./prose.js";
import { removalButtons } from "./removal.js";

/** @import { Screen, Visit } from "../screens.js" */

const MOST_EXAMPLES = 4;
const MOST_QUOTES = 5;

const KINDS = new Map([
  ["command", "things to ask for"],
  ["agent", "work in the background"],
  ["device-manager", "devices"],
  ["device-protocol", "devices"],
  ["card", "a card on Today"],
]);

/** @type {(visit: Visit) => Screen} */
export function packageScreen({ signal, query }) {
  const name = query.get("name") ?? "";
  const registry = query.get("registry") || undefined;
  const route = path`/packages/${name}`;
  const load = () =>
    /** @type {Promise<Api.PackageDetails>} */ (
      get(registry ? route + path`?registry=${registry}` : route)
    );
  const install = () => askAndApply("Install", `${route}/install`, { registry });

  /** @param {Api.PackageDetails} details */
  function draw(details) {
    const { installed, examples, denials, readme_html, fault, settings_needed } = details;
    const { key_changes, release_notes, rating, reviews } = details;
    const settings =
      isOwner() &&
      h("a", { class: "button", href: path`#settings?package=${name}` }, "Open its settings");
    const adds = [...new Set(details.kinds.flatMap((kind) => KINDS.get(kind) ?? []))];
    const homepage = webAddress(details.homepage);
    return [
      h(
        "div",
        { class: "stack tight" },
        h("p", { class: "lead" }, plain(details.description)),
        adds.length > 0 && hint(`It adds ${listed(adds)}.`),
        hint(dotted(`Version ${details.version}`, origin(details), details.license)),
      ),
      !installed &&
        (isOwner()
          ? button("Install", install, "primary")
          : hint("An owner’s phone can install it.")),
      ...key_changes.map(({ by_owner, message }) =>
        by_owner ? notice("warn", "Its key was replaced", plain(message)) : hint(plain(message)),
      ),
      fault && notice("warn", "It was set aside", plain(fault)),
      installed &&
        Boolean(settings_needed?.length) &&
        notice(
          "warn",
          "It needs setting up",
          `Missing: ${listed(settings_needed ?? [])}.`,
          settings,
        ),
      examples.length > 0 &&
        section(
          "Try saying",
          card(
            examples.slice(0, MOST_EXAMPLES).map((text) => row({ title: `“${capital(text)}”` })),
          ),
        ),
      section("Permissions", permissions(details)),
      denials.length > 0 &&
        section(
          "Recently blocked",
          card(
            denials.map(({ at, message }) => row({ title: plain(message), detail: moment(at) })),
          ),
        ),
      readme_html && section("About", readmeView(readme_html)),
      release_notes.length > 0 &&
        section(
          "Release notes",
          h(
            "div",
            { class: "card padded stack" },
            release_notes.slice(0, MOST_QUOTES).map(noteView),
          ),
        ),
      rating &&
        section(
          "Reviews",
          card(reviews.slice(0, MOST_QUOTES).map(reviewRow)),
          hint(`${rating.stars} of 5 from ${count(rating.reviews, "review")}`),
        ),
      homepage &&
        h(
          "a",
          { class: "button plain", href: homepage, target: "_blank", rel: "noopener" },
          "Visit its website",
        ),
      ...(installed && isOwner() ? management(details) : []),
    ];
  }
  return {
    title: words(name),
    body: live({ signal, follows: ["packages-changed"], load, draw }).element,
  };
}

/** @param {Api.Review} review */
const reviewRow = ({ stars, text, version, date }) =>
  row({ title: text || "No comment", detail: dotted(`${stars} of 5`, version, date) });

/** @param {Api.PackageDetails} details */
function origin({ source }) {
  if (source?.kind === "bundled") return "Comes with Jarvis";
  return source?.kind === "local" ? "From a folder" : source?.name && `From ${source.name}`;
}

/** @type {(name: string, change: object) => Promise<unknown>} */
const patch = (name, change) => send("PATCH", path`/packages/${name}`, change);

/** @param {Api.PackageDetails} details */
function permissions({ name, installed, grants }) {
  if (grants.length === 0) return hint("It asks for none.");
  const rows = grants.map(({ id, description, granted }) => {
    const title = capital(worded(description));
    const set = (/** @type {boolean} */ isOn) => patch(name, isOn ? { grant: id } : { revoke: id });
    if (installed && isOwner()) return row({ title, controls: toggle(title, granted, set) });
    return row({ title, note: installed && !granted && badge("Revoked") });
  });
  return card(rows);
}

/** @param {Api.PackageDetails} details */
function management(details) {
  const { name, enabled, pinned, fault } = details;
  return [
    section(
      "Manage",
      card(
        row({
          title: "Enabled",
          controls: toggle("Enabled", enabled && !fault, (enabled) => patch(name, { enabled })),
        }),
        row({
          title: "Keep this version",
          controls: toggle("Keep this version", pinned, (pinned) => patch(name, { pinned })),
        }),
        row({ title: "Settings", open: path`#settings?package=${name}` }),
      ),
    ),
    removalButtons(details),
  ];
}

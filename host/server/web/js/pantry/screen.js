// What is installed, and what could be.

import { get, path } from "../host/api.js";
import { isOwner } from "../host/session.js";
import { badge, card, empty, hint, notice, row, section } from "../ui/cards.js";
import { action, button, searchBox } from "../ui/controls.js";
import { dotted, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";
import { askAndApply } from "./consent.js";
import { askToPurge } from "./removal.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @typedef {{ hits: Api.Hit[], notes: string[] }} Found */

/** Kept while the person looks at a package, for when they come back. */
let search = "";

/** @type {(visit: Visit) => Screen} */
export function pantryScreen({ signal }) {
  signal.addEventListener("abort", () => /^#(package|pantry)/.test(location.hash) || (search = ""));
  /** @type {string[]} */
  let registryNotes = [];

  async function load() {
    const wanted = search;
    const [{ hits }, installed] = /** @type {[Found, Api.Packages]} */ (
      await Promise.all([get(path`/pantry?search=${wanted}`), get("/packages")])
    );
    return { ...installed, hits, wanted, notes: registryNotes };
  }

  /** @param {Awaited<ReturnType<typeof load>>} shelves */
  function draw({ hits, packages, damaged, removed, wanted, notes }) {
    const offered = hits.filter(({ installed }) => !installed);
    const mine = packages.filter(({ name }) => !wanted || hits.some((hit) => hit.name === name));
    const kept = removed.filter(
      (name) => isOwner() && name.includes(wanted.toLowerCase().replaceAll(" ", "-")),
    );
    const update =
      isOwner() &&
      button(
        "Check for updates",
        () => askAndApply("Update", "/package-updates", {}),
        "plain small",
      );
    return [
      ...damaged.map(({ name, cause }) =>
        notice("warn", `${words(name)} is damaged`, plain(cause)),
      ),
      ...notes.map((note) => hint(plain(note))),
      offered.length > 0 && section("Available", card(offered.map(offerRow))),
      mine.length > 0 && section("Installed", card(mine.map(installedRow)), update),
      kept.length > 0 && section("Removed, with data kept", card(kept.map(removedRow))),
      offered.length + mine.length + kept.length === 0 &&
        empty(
          "search",
          "Nothing found",
          "Try what you would say to Jarvis, or the name of a brand.",
        ),
    ];
  }

  /** @param {string} name */
  function removedRow(name) {
    const attributes = {
      class: "button small destructive",
      "aria-label": `Delete ${words(name)}’s data`,
    };
    return row({
      title: words(name),
      detail: "Its data, settings and secrets",
      controls: action(attributes, () => askToPurge(name, false, view.refresh), "Delete"),
    });
  }

  const view = live({ signal, follows: ["packages-changed", "settings-changed"], load, draw });
  // Registries can be slow, so their last fetch shows meanwhile.
  /** @type {Promise<Found>} */ (get("/pantry?refresh=true")).then(
    ({ notes }) => {
      registryNotes = notes;
      return view.refresh();
    },
    () => null,
  );
  const box = searchBox("Search the Pantry", view.refresh);
  const typed = box.querySelector("input");
  typed?.setAttribute("value", search);
  typed?.addEventListener("input", () => (search = typed.value.trim()));
  return { title: "Pantry", body: [box, view.element] };
}

/** @param {Api.Hit} hit */
function offerRow({ name, description, registry, verified, rating }) {
  const open = path`#package?name=${name}&registry=${registry ?? ""}`;
  return row({
    icon: "package",
    title: words(name),
    detail: dotted(description, rating && `★ ${rating.stars} (${rating.reviews})`),
    note: verified && badge("Verified", "good"),
    open,
  });
}

/** @param {Api.Package} installed */
function installedRow({ name, description, enabled, fault, settings_needed }) {
  let note;
  if (fault) note = badge("Set aside", "warn");
  else if (!enabled) note = badge("Off");
  else if (settings_needed?.length) note = badge("Set up", "warn");
  return row({ title: words(name), detail: description, note, open: path`#package?name=${name}` });
}

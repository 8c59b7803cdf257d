// Every package's settings, grouped by service.

import { path } from "../host/api.js";
import { badge, card, empty, hint, notice, row, section } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { dotted, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { editSetting, labelOf } from "./editor.js";
import { refusalNotice } from "./refusals.js";
import { signInRow } from "./sign-in.js";
import { currentSnapshot, lastSnapshot, outbox, slotOf } from "./sync.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @import { Outgoing, Snapshot } from "./sync.js" */
/** @typedef {{ snapshot: Snapshot, outgoing: Outgoing[] }} Settings */

/** @type {(visit: Visit) => Screen} */
export function settingsScreen({ signal, query }) {
  const only = query.get("package");
  let isFirstLoad = true;

  /** The last snapshot shows at once, so that a host that is away keeps nobody waiting. */
  async function load() {
    const last = isFirstLoad && (await lastSnapshot());
    isFirstLoad = false;
    if (last) void view.refresh();
    return { snapshot: last || (await currentSnapshot()), outgoing: await outbox() };
  }

  /** @param {Settings} settings */
  function draw(settings) {
    const packages = settings.snapshot.packages.filter(({ name }) => !only || name === only);
    const hasForm = (/** @type {Api.Configurable} */ { settings, oauth }) =>
      settings.length > 0 || oauth;
    const services = [...new Set(packages.filter(hasForm).map(({ service }) => service))];
    const serviceSection = (/** @type {string} */ service) => {
      const members = packages.filter((owner) => hasForm(owner) && owner.service === service);
      const cards = members.flatMap((owner) => [
        members.length > 1 && hint(words(owner.name)),
        card(
          owner.oauth && signInRow(owner.name, owner.oauth, view.refresh),
          owner.settings.flatMap((setting) => settingRows(owner, setting, settings)),
        ),
      ]);
      return section(
        service === members[0]?.name ? words(service) : service,
        h("div", { class: "stack tight" }, cards),
      );
    };
    const bare = packages.filter((owner) => !hasForm(owner));
    return [
      ...settings.outgoing.map((outgoing) => refusalNotice(outgoing, settings.snapshot)),
      ...services.map(serviceSection),
      bare.length > 0 &&
        section(
          "Nothing to set",
          card(
            bare.map(({ name }) => row({ title: words(name), open: path`#package?name=${name}` })),
          ),
        ),
      packages.length === 0 &&
        empty("settings", "No settings", "They appear here when you install a package."),
    ];
  }

  const view = live({
    signal,
    follows: ["settings-changed", "packages-changed", "alerts-changed", "outbox"],
    load,
    draw,
  });
  return { title: "Settings", body: [signInOutcome(query), view.element] };
}

/** @param {URLSearchParams} query */
function signInOutcome(query) {
  if (!query.has("oauth")) return null;
  history.replaceState(null, "", "#settings");
  if (query.get("oauth") === "ok") return notice("info", "You are signed in", "");
  return notice("warn", "The sign-in failed", query.get("message") ?? "");
}

/**
 * A row for the household's value, and one for each room that has its own.
 * @param {Api.Configurable} owner
 * @param {Api.Setting} setting
 * @param {Settings} settings
 */
function settingRows(owner, setting, { snapshot, outgoing }) {
  /** The value that will hold once the outbox is empty. */
  function fieldOf(/** @type {Api.Setting} */ setting, /** @type {string | null} */ room) {
    const slot = slotOf({ package: owner.name, key: setting.key, room });
    const waiting = outgoing.find(({ edit, refusal }) => !refusal && slotOf(edit) === slot);
    const stored = setting.values.find((value) => value.room === room);
    const value = setting.sensitive ? null : ((waiting?.edit ?? stored)?.value ?? null);
    const isSet = waiting ? waiting.edit.value !== null : stored !== undefined;
    return { owner: owner.name, setting, room, value, isSet, waiting };
  }

  const decider = owner.settings.find(({ key }) => key === setting.when?.key);
  if (decider && !decider.sensitive) {
    const values = [
      fieldOf(decider, null).value ?? decider.default,
      ...decider.values.filter(({ room }) => room).map(({ value }) => value),
    ];
    if (!values.some((value) => value === setting.when?.equals)) return [];
  }

  const edits = outgoing
    .map(({ edit }) => edit)
    .filter((edit) => edit.package === owner.name && edit.key === setting.key);
  const rooms = new Set([null, ...[...setting.values, ...edits].map(({ room }) => room)]);
  const rows = [...rooms].map((room) => {
    const field = fieldOf(setting, room);
    const isNeeded = setting.missing && !field.isSet;
    return row({
      title: dotted(labelOf(setting), room),
      detail: shown(field),
      note: field.waiting ? badge("Waiting to send") : isNeeded && badge("Needed", "warn"),
      // Replacing an unsent edit must not hide a change that the first would have clashed with.
      open: () => editSetting(field, field.waiting?.envelope.revision ?? snapshot.revision),
    });
  });
  const others = snapshot.rooms.filter((room) => !rooms.has(room));
  if (setting.scope === "room" && others.length > 0) {
    const add = () =>
      editSetting({ ...fieldOf(setting, null), isSet: false }, snapshot.revision, others);
    rows.push(
      h(
        "div",
        { class: "row addition" },
        button(`Set ${labelOf(setting).toLowerCase()} for one room`, add, "plain small"),
      ),
    );
  }
  return rows;
}

/** @param {import("./editor.js").Field} field */
function shown({ setting, isSet, value }) {
  if (setting.sensitive) return isSet ? "Set, and hidden" : "Not set";
  const text = value ?? setting.default;
  if (!text) return "Not set";
  const readable = setting.type === "bool" ? (text === "true" ? "On" : "Off") : text;
  return isSet ? readable : `${readable} (default)`;
}

/** @type {() => import("../screens.js").Screen} */
export const ownSettingsScreen = () => ({ title: "To do", body: "" });

// Connecting the hubs and brands that bring the home its devices.

import { pairHub } from "../devices/add.js";
import { get, path, send } from "../host/api.js";
import { askAndApply } from "../pantry/consent.js";
import { editSettings } from "../settings/editor.js";
import { connectionOf, fieldOf } from "../settings/fields.js";
import { refusalNotice } from "../settings/refusals.js";
import { fetchSnapshot, lastSnapshot } from "../settings/snapshot.js";
import { outbox } from "../settings/sync.js";
import { trialNotice, trialOf, trySettings } from "../settings/trial.js";
import { badge, card, notice, row, section } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { count, dotted, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";
import { sheet } from "../ui/sheet.js";
import { lanSearch } from "./search.js";

const SCAN_MS = 60_000;

/** @param {AbortSignal} signal */
export function hubsStep(signal) {
  /** @type {Api.Driver[]} */
  let drivers = [];
  const driverOf = (/** @type {string} */ name) => drivers.find((it) => it.package === name);

  /** @param {Api.Hub} hub */
  function hubRow(hub) {
    const driver = driverOf(hub.package);
    const title = driver ? nameOf(driver) : words(hub.package);
    return row({
      icon: "plug",
      title,
      detail: dotted(hub.name, hub.address.replace(/^\w+:\/\//, "")),
      note: trialOf(hub.package)?.status === "works" && badge("Connected", "good"),
      open: () => connect(hub.package, title, driver?.installed, hub),
    });
  }
  const search = lanSearch(({ hubs }) => hubs.map(hubRow), "Choose what you have from the list.");

  async function load() {
    ({ drivers } = /** @type {Api.Drivers} */ (await get("/drivers")));
    return { drivers, trials: drivers.map((driver) => trialOf(driver.package)) };
  }
  function draw() {
    search.redraw();
    return section("What Jarvis can connect to", card(drivers.map(driverRow)));
  }
  const list = live({ signal, follows: ["packages-changed", "outbox"], load, draw });
  return [standing(signal), search.element, list.element];
}

/** @param {Api.Driver} driver */
const nameOf = (driver) =>
  driver.service === driver.package ? words(driver.package) : driver.service;

/** @param {Api.Driver} driver */
function driverRow(driver) {
  const { status, message } = trialOf(driver.package) ?? {};
  const isFine = !message || status === "works";
  return row({
    title: nameOf(driver),
    detail: plain(message ?? driver.description),
    note: driver.installed && (isFine ? badge("Installed", "good") : badge("Not working", "warn")),
    open: () => connect(driver.package, nameOf(driver), driver.installed),
  });
}

/**
 * How many devices there are by now, and any setting that another phone changed meanwhile.
 * @param {AbortSignal} signal
 */
function standing(signal) {
  async function load() {
    const { devices, placeholder } = /** @type {Api.Devices} */ (
      await get("/devices?states=false")
    );
    const refused = (await outbox()).filter(({ refusal, person }) => refusal && !person);
    const snapshot = refused.length > 0 && (await lastSnapshot(undefined));
    return { amount: placeholder ? 0 : devices.length, refused, snapshot };
  }
  const { element } = live({
    signal,
    follows: ["devices-changed", "settings-changed", "outbox"],
    load,
    draw: ({ amount, refused, snapshot }) => [
      ...refused.map((outgoing) => snapshot && refusalNotice(outgoing, snapshot)),
      amount > 0 && notice("info", `Your home has ${count(amount, "device")}`, ""),
    ],
  });
  element.replaceChildren();
  return element;
}

/**
 * Installs a package if need be, and then does what it needs to bring its devices.
 * @param {string} name
 * @param {string} title
 * @param {boolean | undefined} isInstalled
 * @param {Api.Hub} [hub]
 */
async function connect(name, title, isInstalled, hub) {
  if (!isInstalled && !(await askAndApply("Install", path`/packages/${name}/install`, {}))) return;
  if (hub && !hub.setting) return void pairHub(name, hub.address);

  const snapshot = await fetchSnapshot();
  const outgoing = (await outbox()).filter(({ person }) => !person);
  const settings = { snapshot, outgoing, person: undefined };
  const owner = snapshot.packages.find((owner) => owner.name === name);
  if (!owner) throw new Error(`${title} has just been removed.`);
  const fields = connectionOf(settings, owner);
  const address = owner.settings.find(({ key }) => key === hub?.setting);
  if (address && !fields.some(({ setting }) => setting === address))
    fields.unshift(fieldOf(settings, owner, address));

  if (!address && !fields.some(({ setting }) => setting.required))
    return lookForDevices(owner, title, snapshot.revision);
  const suggested = hub?.setting ? { [hub.setting]: hub.address } : {};
  void editSettings(settings, fields, { title, suggested });
}

/**
 * @param {Api.Configurable} owner
 * @param {string} title
 * @param {number} revision
 */
function lookForDevices({ name, settings }, title, revision) {
  async function look() {
    const { status } = await trySettings({ owner: name, revision });
    // Trying only counts the devices. A scan gives them to the home.
    if (status === "works") await send("POST", "/device-scans", {}, { patience: SCAN_MS });
  }
  void sheet(title, (close, signal) => {
    const again = button("Look again", look);
    const pair = () => {
      close();
      void pairHub(name);
    };
    const load = async () => trialOf(name);
    const draw = (/** @type {ReturnType<typeof trialOf>} */ trial) =>
      trial?.status === "works"
        ? notice("info", plain(trial.message ?? ""), "")
        : trialNotice(trial, "The package is switched off, in the Pantry.");
    again.click();
    return [
      live({ signal, follows: ["outbox"], load, draw }).element,
      again,
      button("Pair one by its address", pair),
      settings.length > 0 &&
        h("a", { class: "button plain", href: path`#settings?package=${name}` }, "Its settings"),
    ];
  });
}

// From an empty home to a light of the real Home Assistant, with no command after `jarvis pair`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { after, before, it } from "node:test";

import { LAN_ADDRESS, Neighbours } from "./neighbours.js";
import { Phone, launch } from "./phone.js";

export const startsUnpaired = true;

const RECORDING = resolve("first-words.wav");
/** Converting models and compiling plugins, on a busy machine. */
const LONG = { timeout: 300_000 };

/** Chromium's fake microphone reads the file each time it is opened. */
function record(text) {
  execFileSync("espeak-ng", ["-v", "en-us", "-s", "150", "-w", "spoken.wav", text]);
  const options = "-nostdin -v error -y -i spoken.wav -af adelay=300,apad=pad_dur=3 -ar 48000";
  execFileSync("ffmpeg", [...options.split(" "), RECORDING]);
}

/** What the host tells this phone. */
const read = (phone, route) =>
  phone.page.evaluate(async (route) => {
    const module = "/js/host/api.js";
    return (await import(module)).get(route);
  }, route);

export default (world) => {
  const neighbours = new Neighbours();
  let browser, phone;

  before(async () => {
    const { host } = world;
    await host.stop();
    await neighbours.start();
    delete host.env.JARVIS_OFFLINE;
    Object.assign(host.env, { JARVIS_HUB: neighbours.modelHub, PIP_NO_INDEX: "1" });
    await host.start();
    await world.browser.close();
    process.env.JARVIS_TEST_SPEECH = RECORDING;
    browser = world.browser = await launch();
  });
  after(() => neighbours.stop());

  it("takes the home's place from the phone", async () => {
    const { url } = await world.host.json("pair");
    phone = await Phone.open(browser, url, {
      timezoneId: "Europe/Berlin",
      geolocation: { latitude: 52.52001, longitude: 13.40495 },
      permissions: ["geolocation", "microphone"],
    });
    await phone.pair("First phone");
    await phone.visit("first-run");
    assert.equal((await read(phone, "/home")).is_new, true);
    assert.equal(await phone.field("Time zone").inputValue(), "Europe/Berlin");
    await phone.audit("first-run-place");

    await phone.type("Location", "Berlin");
    await phone.tap("Save and go on");
    await phone.sees("A location is two numbers");
    await phone.tap("Use this phone’s location");
    await phone.page.waitForFunction(() => document.querySelector("input").value !== "Berlin");
    await phone.lag();
    await phone.lose("PATCH /home", { answer: true });
    await phone.doubleTap("Save and go on");
    await phone.sees("Step 2 of 6");
    await phone.lag(false);
    const { zone, location } = await read(phone, "/home");
    assert.deepEqual([zone, location], ["Europe/Berlin", "52.52, 13.4"]);
  });

  it("is over once the rest is skipped", async () => {
    await phone.tap("Skip the rest");
    await phone.page.getByRole("heading", { name: "Talk" }).waitFor();
    assert.equal((await read(phone, "/home")).is_new, false);
    await phone.visit("first-run?step=rooms");
    await phone.sees("No devices yet");
    await phone.visit("first-run?step=models");
  });

  it("says that models could not be fetched, and then shows them arriving", async () => {
    await phone.sees(/Hearing you\d+ MB/);
    await phone.audit("first-run-models");
    await phone.tap("Fetch them");
    await phone.page.getByText("What went wrong").tap(LONG);
    await phone.audit("first-run-models-failed");

    neighbours.pace = "slow";
    await phone.doubleTap("Try again");
    await phone.sees(/Hearing you · [1-9]\d* of 151 MB/);
    const done = Number(await phone.page.getByRole("progressbar").getAttribute("value"));
    await phone.page.waitForFunction(
      (done) => document.querySelector("progress").value > done,
      done,
    );
    await phone.audit("first-run-models-fetching");
  });

  it("keeps its place, and lists the packages when the search fails", async () => {
    await phone.lose("POST /lan-searches", { times: 3 });
    await phone.doubleTap("Next");
    await phone.sees("The search didn’t work");
    await phone.sees("Step 3 of 6");
    await phone.tap(/^Philips Hue/);
    await phone.sees("It asks to:");
    await phone.finish("Cancel");
    assert.equal(await phone.page.locator("dialog").count(), 0);

    await phone.page.goBack();
    await phone.sees("Step 2 of 6");
    await phone.page.goForward();
    await phone.page.reload();
    await phone.sees("Step 3 of 6");
    await phone.sees(/Hearing you · \d+ of 151 MB/);
  });

  it("finds Home Assistant, and tells a wrong token from the right one", async () => {
    const found = phone.control(`Home Assistant Home · ${LAN_ADDRESS}:8123`);
    await found.waitFor();
    await phone.audit("first-run-hubs");
    await found.tap();
    await phone.tap("Allow and install");
    const address = phone.field("Home Assistant URL");
    assert.equal(await address.inputValue(LONG), `http://${LAN_ADDRESS}:8123`);

    await phone.type("Long-lived access token", "not-the-token");
    await phone.tap("Save");
    await phone.sees(/Saved, but it doesn’t work\. .*refused the access token.*give it here/);
    await phone.audit("first-run-wrong-token");
    await phone.type("Long-lived access token", (await neighbours.report()).token);
    await phone.finish("Save");
    await phone.sees(/Connected, with \d+ devices/);
    await phone.sees(/Your home has \d+ devices/);
    await phone.audit("first-run-connected");
    neighbours.pace = "fast";
  });

  it("just looks for the devices of a brand that needs no settings", async () => {
    await phone.tap(/^LIFX/);
    await phone.tap("Allow and install");
    await phone.page.getByRole("dialog").getByText("It found no devices.").waitFor(LONG);
    await phone.audit("first-run-brand");
    await phone.finish("Close");
  });

  it("finds a satellite, and adds it", async () => {
    await phone.tap("Next");
    await phone.control(/^Voice 0a1b2c/).waitFor();
    await phone.audit("first-run-satellites");
    await phone.tap(/^Voice 0a1b2c/);
    await phone.field("Room").selectOption("Kitchen");
    await phone.finish("Add");
    await phone.sees("KitchenConnected");
    await phone.sees("Nothing new was found");
  });

  it("puts a device in a room, and takes it out again with Undo", async () => {
    const roomOfLight = async () =>
      (await read(phone, "/devices")).devices.find(({ name }) => name === "Bed Light").area;
    await phone.tap("Next");
    await phone.field("Room").selectOption("A new room…");
    await phone.type("Name of the new room", "Bedroom");
    await phone.tap("Put here: Bed Light");
    await phone.undo();
    await phone.control("Put here: Bed Light").waitFor();
    assert.equal(await roomOfLight(), undefined);

    await phone.lag();
    await phone.lose("PATCH /devices", { answer: true });
    await phone.doubleTap("Put here: Bed Light");
    await phone.sees("Bed LightBedroom");
    await phone.lag(false);
    assert.equal(await roomOfLight(), "Bedroom");
    await phone.audit("first-run-rooms");
  });

  it("switches the light that it suggests, by voice, and ends", async () => {
    await phone.tap("Next");
    // The hub lacks the larger speech model.
    await phone.page.getByText("Not everything could be fetched").waitFor(LONG);
    const { lacking } = await read(phone, "/models");
    assert.ok(!lacking.some(({ name }) => ["tiny", "minilm"].includes(name)));

    const words = await phone.page.locator(".to-say").innerText();
    assert.equal(words, "“Turn on the Bed Light”");
    assert.equal((await neighbours.report())["light.bed_light"].state, "off");
    await phone.audit("first-run-speak");
    record(words);
    await phone.control("Hold to talk").press("Enter");
    await phone.page
      .getByRole("timer")
      .getByText(/0:0[3-9]/)
      .waitFor();
    await phone.control("Send the recording").press("Enter");
    await phone.page.locator(".theirs:not([aria-busy])").waitFor(LONG);
    await phone.audit("first-run-spoken");
    assert.equal((await neighbours.report())["light.bed_light"].state, "on", await phone.reply());
    await phone.sees("It worked");
    await phone.page.getByText("What went wrong").tap();
    await phone.sees("Piper could not be installed");
    await phone.audit("first-run-lacking");

    await phone.tap("Finish");
    await phone.page.getByRole("heading", { name: "Talk" }).waitFor();
  });

  it("pairs with a bridge that it finds, at any later time", async () => {
    await phone.visit("first-run?step=hubs");
    await phone.tap(/^Philips Hue Bridge/);
    await phone.tap("Allow and install");
    assert.equal(await phone.field("Address").inputValue(LONG), `${LAN_ADDRESS}:8443`);
    const amount = async () => (await read(phone, "/devices?states=false")).devices.length;
    const before = await amount();
    await phone.finish("Pair");
    await phone.seesNo(`Your home has ${before} devices`);
    assert.ok((await amount()) > before);
  });

  it("keeps what two phones change of the home's place at once", async (test) => {
    const other = await Phone.paired(browser, world.host, "Second phone");
    test.after(other.close);
    for (const each of [phone, other]) await each.visit("home");
    await phone.type("Location", "48.14, 11.58");
    await other.field("Time zone").selectOption("Europe/Vienna");
    await other.tap("Save");
    await phone.page.waitForFunction(
      () => document.querySelector("select")?.value === "Europe/Vienna",
    );
    assert.equal(await phone.field("Location").inputValue(), "48.14, 11.58");
    await phone.tap("Save");
    await other.page.waitForFunction(
      () => document.querySelector("input")?.value === "48.14, 11.58",
    );
    assert.equal((await read(phone, "/home")).zone, "Europe/Vienna");
    await phone.audit("home");
  });
};

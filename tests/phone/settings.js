import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { it } from "node:test";

import { Phone } from "./phone.js";

const KEY = "swordfish-4471";

/** All that the app has stored, as text. */
async function stored() {
  const done = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open("jarvis"));
  const values = await done(database.transaction("values").objectStore("values").getAll());
  return JSON.stringify([values, localStorage]);
}

/** A sealed edit under its field's name, with nothing beside it. */
async function leaveOldEdit() {
  const [{ seal }, storage] = await Promise.all(
    ["/js/host/crypto.js", "/js/host/storage.js"].map((module) => import(module)),
  );
  const edits = [{ package: "post-office", key: "COUNTER", room: null, value: "50" }];
  const { revision } = await storage.read("snapshot");
  const envelope = await seal(await storage.read("credential"), "change", revision, { edits });
  await storage.write('outbox ["post-office","COUNTER",null]', { envelope });
}

const listing = (host) => host.run("secret", "list");
const loseAnswer = (route) =>
  route
    .fetch()
    .then(() => route.abort())
    .catch(() => null);

async function startEditing(phone, row, value) {
  await phone.tap(row);
  await phone.page.getByLabel(/value$/i).fill(value);
}

export default (world) => {
  it("sets a secret that a plugin then uses, and that shows nowhere", async () => {
    const { phone } = world;
    const sent = [];
    phone.page.on("request", (request) => sent.push(request.url(), request.postData()));
    await phone.visit("settings");
    await phone.tap(/^Carrier pigeon/);
    assert.equal(await phone.control(/^Courier key/).count(), 0);
    await phone.field("Value").selectOption("courier");
    await phone.finish("Save");
    await phone.control("Courier key Not set Needed").waitFor();
    await phone.sees("It still needs its courier key.");
    await phone.audit("settings");
    await startEditing(phone, /^Courier key/, KEY);
    await phone.audit("setting");
    await phone.finish("Save");
    await phone.sees("This package has no way to try it");

    await phone.tap("Courier key Set, and hidden");
    assert.equal(await phone.field("New value").inputValue(), "");
    await phone.finish("Close");
    assert.match(await phone.ask("recite the courier key"), /^14 characters/);
    const traces = [sent, await phone.page.content(), await phone.page.evaluate(stored)];
    assert.ok(!traces.join().includes(KEY));
  });

  it("keeps the form open when the host refuses a value", async () => {
    const { phone } = world;
    await phone.visit("settings?package=post-office");
    await startEditing(phone, /^Counter 1/, "1e3");
    await phone.tap("Save");
    await phone.sees(/whole number/);
    await phone.finish("Close");
  });

  it("merges two phones' edits of different fields, and shows a conflict over one", async (test) => {
    const { phone, browser, host } = world;
    const other = await Phone.paired(browser, host, "Hall tablet");
    test.after(other.close);
    await other.visit("settings?package=post-office");

    await startEditing(phone, /^Counter 1/, "2");
    await other.tap("Set counter for one room");
    await other.field("Room").selectOption("Garage");
    await other.type("Value", "9");
    await other.finish("Save");
    await phone.finish("Save");
    for (const each of [phone, other]) {
      await each.control("Counter 2").waitFor();
      await each.control("Counter · Garage 9").waitFor();
    }

    for (const [mine, theirs, choice, kept] of [
      ["3", "4", "Keep theirs", "4"],
      ["5", "6", "Use mine", "5"],
    ]) {
      await startEditing(phone, /^Counter \d/, mine);
      await startEditing(other, /^Counter \d/, theirs);
      await other.finish("Save");
      await phone.finish("Save");
      await phone.sees(`Theirs${theirs}Yours${mine}`);
      if (choice === "Use mine") await phone.audit("conflict");
      await phone.tap(choice);
      await phone.seesNo("Someone else changed this too");
      for (const each of [phone, other]) await each.control(`Counter ${kept}`).waitFor();
    }
    assert.match(await phone.ask("give me the sorting report"), /counter: 5/);
  });

  it("shows what the other phone has by now in a conflict, and overrules only that", async () => {
    const { phone, host } = world;
    await phone.visit("settings?package=post-office");
    await startEditing(phone, /^Counter \d/, "20");
    await host.setSecret("post-office", "COUNTER", "21");
    await phone.finish("Save");
    await phone.sees("Theirs21Yours20");
    await host.setSecret("post-office", "COUNTER", "22");
    await phone.sees("Theirs22Yours20");
    await phone.lag();
    await phone.doubleTap("Use mine");
    await phone.control("Counter 20").waitFor();
    await phone.lag(false);
    await phone.seesNo("Someone else changed this too");
    assert.match(await listing(host), /COUNTER +20/);
  });

  it("sends a save again while the host is up, whether it or its answer was lost", async () => {
    const { phone, host } = world;
    await phone.visit("settings?package=post-office");
    await phone.lag();
    for (const [value, answer] of [
      ["30", false],
      ["31", true],
    ]) {
      await phone.lose("POST /settings", { answer, times: 3 });
      await startEditing(phone, /^Counter \d/, value);
      await phone.finish("Save");
      await phone.control(`Counter ${value} Waiting to send`).waitFor();
      await phone.control(`Counter ${value}`).waitFor();
      assert.match(await listing(host), new RegExp(`COUNTER +${value}`));
      assert.equal(await phone.page.locator(".notice.warn").count(), 0);
    }
    await phone.lag(false);
  });

  it("does not conflict with its own edit, whose answer was lost", async () => {
    const { phone, host } = world;
    await phone.page.route("**/api/v1/settings", loseAnswer);
    await startEditing(phone, /^Counter \d/, "40");
    await phone.finish("Save");
    await startEditing(phone, /^Counter 40 Waiting/, "41");
    await phone.finish("Save");
    await phone.control("Counter 41 Waiting to send").waitFor();
    assert.match(await listing(host), /COUNTER +40/);

    // This form is still open when the waiting edit gets through.
    await startEditing(phone, /^Counter 41/, "42");
    await phone.page.unroute("**/api/v1/settings");
    await phone.seesNo("Waiting to send");
    assert.match(await listing(host), /COUNTER +41/);
    await phone.finish("Save");
    await phone.control("Counter 42").waitFor();
    assert.match(await listing(host), /COUNTER +42/);
  });

  it("sends what version 0.1.0 left in its outbox", async () => {
    const { phone, host } = world;
    await phone.page.evaluate(leaveOldEdit);
    await phone.page.reload();
    await phone.control("Counter 50").waitFor();
    assert.match(await listing(host), /COUNTER +50/);
  });

  it("offers Undo for a value that is removed, and asks first about a secret", async () => {
    const { phone, host } = world;
    await phone.tap("Counter 50");
    await phone.finish("Go back to the usual value");
    await phone.control("Counter 1 (default)").waitFor();
    await phone.undo();
    await phone.control("Counter 50").waitFor();

    await phone.tap(/^Courier key/);
    await phone.tap("Remove “Courier key”");
    await phone.sees("It cannot be brought back");
    await phone.tap("Cancel");
    await phone.finish("Close");
    assert.doesNotMatch(await listing(host), /courier key +not set/);
  });

  it("takes an address and its token in one form, and says that they do not work", async (test) => {
    const { phone, host } = world;
    const stranger = createServer((_, response) => response.writeHead(404).end());
    await once(stranger.listen(0, "127.0.0.1").unref(), "listening");
    await host.run("pantry", "install", "home-assistant", "--yes");
    test.after(() => host.run("pantry", "remove", "home-assistant", "--purge"));
    test.after(() => stranger.close());

    await phone.visit("settings?package=home-assistant");
    await phone.tap(/^Long-lived access token/);
    await phone.type("Home Assistant URL", `http://127.0.0.1:${stranger.address().port}`);
    await phone.type("Long-lived access token", KEY);
    await phone.doubleTap("Save");
    await phone.sees("Saved, but it doesn’t work.");
    await phone.audit("settings-failing-form");
    await phone.finish("Close");
    await phone.sees("It doesn’t work");
    await phone.control("Long-lived access token Set, and hidden").waitFor();
    await phone.audit("settings-failing");

    await phone.lose("POST /settings/home-assistant/check", { times: 3 });
    await phone.tap("Try again");
    await phone.sees("It could not be tried");
    await phone.tap(/^Long-lived access token/);
    await phone.tap("Remove “Long-lived access token”");
    await phone.finish("Remove");
    await phone.sees("It still needs its long-lived access token.");
  });

  it("gives a child settings of their own, with the household's to fall back on", async (test) => {
    const { phone, browser, host } = world;
    const child = await Phone.paired(browser, host, "Small phone", "child");
    test.after(child.close);
    await child.visit("own-settings");
    await child.control("Heading Chores (the household’s)").waitFor();
    assert.equal(await child.control(/^(Fault|Counter)/).count(), 0);

    await phone.visit("settings?package=chores");
    await startEditing(phone, /^Heading .*Unless a person sets their own/, "Jobs");
    await phone.finish("Save");
    await phone.sees("The card is called Jobs.");

    await startEditing(child, "Heading Jobs (the household’s)", "nothing");
    await child.tap("Save");
    await child.sees("“heading” has to be something.");
    await child.type("Value", "Quests");
    await child.lose("POST /me/settings", { answer: true, times: 3 });
    await child.finish("Save");
    await child.sees("The card is called Quests.");
    await child.control("Heading Quests").waitFor();
    await child.audit("own-settings");

    await phone.visit("own-settings");
    await phone.control("Heading Jobs (the household’s)").waitFor();
    await phone.visit("settings?package=post-office");
  });

  it("refuses an old snapshot that is played back to it", async () => {
    const { phone } = world;
    const snapshots = "**/api/v1/settings?id=*";
    let first;
    await phone.page.route(snapshots, async (route) => {
      first ??= route.fetch().then((response) => response.json());
      await route.fulfill({ json: await first });
    });
    await phone.page.reload();
    await phone.sees("changed or replayed");
    await phone.page.unroute(snapshots);
    await Promise.all([phone.page.waitForResponse(snapshots), phone.page.reload()]);
    await phone.sees("Set, and hidden");
  });

  it("opens while the host is away, and sends an edit when it returns", async () => {
    const { phone, host } = world;
    await host.stop();
    try {
      await phone.page.reload();
      await phone.sees("Jarvis is away. Reconnecting");
      await startEditing(phone, /^Courier key/, "typed-offline");
      await phone.finish("Save");
      await phone.page.reload();
      await phone.sees("Waiting to send");
      assert.doesNotMatch(await phone.page.evaluate(stored), /typed-offline/);
      await phone.tap("Today");
      await phone.sees("This will load as soon as it is back.");
      await phone.audit("away");
      await phone.visit("settings");
      await phone.sees("Waiting to send");
    } finally {
      await host.start();
    }
    await phone.seesNo("Waiting to send");
    assert.match(await phone.ask("recite the courier key"), /^13 characters/);
  });
};

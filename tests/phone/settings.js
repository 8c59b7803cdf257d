import assert from "node:assert/strict";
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
    await phone.audit("settings");
    await startEditing(phone, /^Courier key/, KEY);
    await phone.audit("setting");
    await phone.finish("Save");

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

  it("does not mistake a lost answer for a conflict", async () => {
    const { phone } = world;
    const loseAnswer = (route) => route.fetch().then(() => route.abort());
    await phone.visit("settings?package=post-office");
    await phone.page.route("**/api/v1/settings", loseAnswer, { times: 1 });
    await startEditing(phone, /^Courier key/, `${KEY}!`);
    await phone.finish("Save");
    await phone.sees("Waiting to send");
    await phone.page.reload();
    await phone.control("Courier key Set, and hidden").waitFor();
    assert.equal(await phone.page.locator(".notice").count(), 0);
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
    await phone.tap("Try again");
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

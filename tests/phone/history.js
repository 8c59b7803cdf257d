import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";

import { Phone } from "./phone.js";

const rows = (phone) => phone.page.locator("main section .row").filter({ visible: true });
const sheetText = (phone) => phone.page.locator("dialog dl").innerText();

/** Waits until the list has just so many rows. */
async function lists(phone, amount) {
  await rows(phone)
    .nth(amount - 1)
    .waitFor();
  await rows(phone).nth(amount).waitFor({ state: "detached" });
}

export default (world) =>
  describe("the history", () => {
    let other, script;
    let conversations = 0;
    /** Each in a conversation of its own, so that none is taken for an answer. */
    async function say(text) {
      const response = await fetch(`${world.host.url}/api/v1/turns`, {
        method: "POST",
        headers: { Authorization: `Bearer ${script.token}`, "Content-Type": "application/json" },
        body: JSON.stringify({ text, conversation: `script-${conversations++}` }),
      });
      return (await response.json()).reply;
    }
    const open = (heard) => rows(world.phone).filter({ hasText: heard }).first().tap();
    const undo = async () => {
      await world.phone.undo();
      await world.phone.page.locator(".toast button").waitFor({ state: "detached" });
    };

    before(async () => {
      script = await world.host.json("pair", "key", "Doorbell script");
      other = await Phone.paired(world.browser, world.host, "Hall phone", "owner", {
        person: "Second owner",
      });
    });
    after(async () => {
      await other.close();
      await world.host.run("pair", "revoke", "Doorbell script");
    });

    it("says who asked and what was done, in words", async () => {
      const { phone } = world;
      await phone.visit("history");
      await other.ask("turn on the hallway light");
      await say("what’s the time");
      await say("add Café au lait to the shopping list");
      await other.page.evaluate(async () => {
        const { send } = await import("/js/host/api.js");
        const act = (body) => send("POST", "/devices/lock.front_door/actions", body);
        const { ticket } = await act({ action: "unlock" }).catch((error) => error);
        await act({ action: "unlock", confirm: ticket });
        await act({ action: "lock" });
      });
      await say("flibber the wotsit");
      await phone.sees("flibber the wotsit");
      const texts = await rows(phone).allInnerTexts();
      assert.match(texts[0], /Doorbell script · .*\sMissed/);
      assert.match(texts[1], /^Unlock: Front Door.*Second owner/s);
      await phone.audit("history");

      await open("turn on the hallway light");
      assert.match(
        await sheetText(phone),
        /Control device\s+Action: turn on\s+Devices: Hallway Light\s+Who\s+Second owner · Hall phone/,
      );
      await phone.audit("turn");
      await phone.finish("Close");
      await open("Unlock: Front Door");
      await phone.sees("A control was pressed");
      assert.equal(await phone.control("Type what it meant").count(), 0);
      await phone.finish("Close");
    });

    it("finds words without their apostrophes and accents, and shows only misses", async () => {
      const { phone } = world;
      for (const [words, found] of [
        ["what's", /^what’s the time/],
        ["cafe", /^add Café/],
        ["what’s", /^what’s the time/],
      ]) {
        await phone.type("Search the history", words);
        await phone.sees(found);
        await lists(phone, 1);
      }
      await phone.tap("Missed");
      await phone.sees("Nothing found");
      await phone.type("Search the history", "");
      await phone.sees("flibber the wotsit");
      for (const text of await rows(phone).allInnerTexts()) assert.match(text, /Missed$/);
    });

    it("turns a miss into an alias with one tap, and undoes it", async () => {
      const { phone, host } = world;
      assert.match(await say("turn on the reading nook lamp"), /don't know a device/);
      await phone.lag();
      await open("reading nook lamp");
      await phone.sees("found no device that fits");
      await phone.audit("miss");
      await phone.lose("PATCH /devices", { answer: true });
      await phone.doubleTap("“reading nook lamp” is Desk Lamp (Office)");
      await phone.sees("Desk Lamp now answers to “reading nook lamp”");
      await say("turn on the reading nook lamp");
      assert.equal((await host.state("Desk Lamp")).state, "on");
      await undo();
      assert.match(await say("turn off the reading nook lamp"), /don't know a device/);
      await phone.lag(false);
    });

    it("turns a miss into a phrase with one tap, and undoes it", async () => {
      const { phone } = world;
      await say("snug as a bug");
      await say("turn on the standing light");
      await open("snug as a bug");
      await phone.sees("not close to any command");
      await phone.lose("POST /phrases", { answer: true, times: 3 });
      await phone.tap("It means “turn on the standing light”");
      await phone.sees("can’t be reached");
      await phone.finish("It means “turn on the standing light”");
      assert.match(await say("snug as a bug"), /Standing Light/);
      await undo();
      assert.match(await say("snug as a bug"), /^Sorry/);
    });

    it("is told what a turn meant, though it was understood otherwise", async () => {
      const { phone } = world;
      await phone.tap("All");
      assert.match(await say("turn off the lamp"), /Desk Lamp/);
      await open("turn off the lamp");
      await phone.tap("Pick the device it meant");
      assert.equal(await phone.field("When someone says").inputValue(), "lamp");
      await phone.field("They mean").selectOption("Standing Light (Living Room)");
      await phone.audit("pick-device");
      await phone.finish("Teach it");
      assert.match(await say("turn off the lamp"), /Standing Light/);
      await undo();

      for (const heard of ["flibber the wotsit", "snug as a bug"]) {
        await open(heard);
        await phone.tap("Type what it meant");
        await phone.type("It means", "wibble the thingummy");
        await phone.tap("Teach it");
        await phone.sees("doesn't understand “wibble the thingummy” either");
        await phone.audit("type-meaning");
        await phone.type("It means", "turn off the hallway light");
        await phone.finish("Teach it");
        assert.match(await say(heard), /Hallway Light/);
      }
    });

    it("lists what was taught on every phone, and forgets one phrase at a double tap", async () => {
      const { phone } = world;
      await phone.tap("Taught");
      await other.visit("history");
      await other.tap("Taught");
      await other.audit("taught");
      await other.doubleTap("Forget “flibber the wotsit”", 250);
      await phone.control("Forget “flibber the wotsit”").waitFor({ state: "detached" });
      assert.match(await say("flibber the wotsit"), /^Sorry/);
      assert.match(await say("snug as a bug"), /Hallway Light/);
      await other.undo();
      await phone.control("Forget “flibber the wotsit”").waitFor();
      assert.match(await say("flibber the wotsit"), /Hallway Light/);
    });

    it("is cleared on every phone, and goes on past a hundred rows", async () => {
      const { phone } = world;
      for (const each of [phone, other]) await each.tap("All");
      await rows(other).first().waitFor();
      await phone.tap("Clear the history");
      await phone.finish("Clear");
      await other.sees("Nothing yet");
      await other.visit("more");

      for (let sum = 1; sum <= 105; sum++) await say(`what is ${sum} plus 1000`);
      await phone.sees("what is 105 plus");
      await lists(phone, 100);
      await phone.lag();
      await phone.lose("GET /history");
      await phone.tap("Show earlier");
      await lists(phone, 105);
      assert.match(await rows(phone).last().innerText(), /^what is 1 plus/);
      assert.equal(await phone.control("Show earlier").count(), 0);
      await phone.lag(false);
    });
  });

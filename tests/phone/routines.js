import assert from "node:assert/strict";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";

import { becomes } from "./hardware.js";
import { Phone } from "./phone.js";

export default (world) =>
  describe("routines and triggers", () => {
    const folder = join(process.env.JARVIS_HOME, "routines");
    const write = (name, text) => writeFile(join(folder, `${name}.toml`), text);
    const all = () => world.host.json("routines", "list");
    const titles = async () => (await all()).map(({ title }) => title);
    const state = (name) => async () => (await world.host.state(name)).state;
    async function fileOf(title) {
      const { name } = (await all()).find((routine) => routine.title === title);
      return (await world.host.json("routines", "show", name)).text;
    }
    /** Another owner's phone, abroad. */
    let other;

    before(async () => {
      await mkdir(folder, { recursive: true });
      const abroad = { timezoneId: "Pacific/Chatham" };
      other = await Phone.paired(world.browser, world.host, "Work phone", "owner", abroad);
      await other.visit("routines");
    });

    after(async () => {
      await other?.close();
      await rm(folder, { recursive: true });
    });

    it("refuses what could never run, and makes one routine however badly the request goes", async () => {
      const { phone } = world;
      await phone.visit("routines");
      await phone.doubleTap("New routine");
      await phone.type("Name", "阅读时间");
      await phone.type("When I say", "time to read");
      await phone.tap("Save");
      await phone.sees("Give it something to do.");
      await phone.type("Step 1", "turn on the bedroom light");
      await phone.tap("Add a step");
      await phone.type("Step 2", "flibber the wug");
      await phone.field("Sunday").check();
      await phone.tap("Save");
      await phone.sees("Those days need a time.");
      await phone.type("Or at", "21:30");
      await phone.tap("Save");
      await phone.sees("“flibber the wug” can't be a step.");
      await phone.audit("routine-refused");
      await phone.tap("Add a step");
      await phone.type("Step 3", "close the bedroom blind");
      await phone.doubleTap("Remove step 2");

      await phone.lag();
      await phone.lose("POST /routines", { answer: true, times: 3 });
      await phone.doubleTap("Save");
      await phone.sees("Jarvis can’t be reached");
      await phone.finish("Save");
      await phone.lag(false);
      assert.deepEqual(await titles(), ["阅读时间"]);
      const [{ schedule, steps }] = await all();
      assert.equal(schedule, "30 21 * * sun");
      assert.deepEqual(steps, ["turn on the bedroom light", "close the bedroom blind"]);
      await other.sees("阅读时间");
      await other.sees("By the clocks at home");
      await other.audit("routines-abroad");
    });

    it("runs it once for a double tap", async () => {
      const { phone } = world;
      const runs = [];
      phone.page.on("request", (it) => it.method() === "POST" && runs.push(it.url()));
      await phone.doubleTap("Run 阅读时间");
      await phone.page.locator(".toast").getByText(/blind/i).waitFor();
      assert.equal(await state("Bedroom Blind")(), "closed");
      assert.equal(runs.length, 1);
    });

    it("refuses a phrase or a name that is taken, and keeps a draft however it is left", async () => {
      const { phone } = world;
      await phone.tap("New routine");
      await phone.type("Name", "阅读时间");
      await phone.type("When I say", "Time to read!");
      await phone.type("Step 1", "turn on the desk lamp");
      await phone.tap("Save");
      await phone.sees("A routine is called 阅读时间 already.");
      await phone.type("Name", "Study");
      await phone.tap("Save");
      await phone.sees("already starts 阅读时间");

      await phone.page.touchscreen.tap(195, 10);
      await phone.finish("Close");
      await phone.tap("New routine");
      await phone.sees("Your draft is not saved yet");
      await phone.visit("talk");
      await phone.visit("routines");
      await phone.tap("New routine");
      assert.equal(await phone.field("Step 1").inputValue(), "turn on the desk lamp");
      await phone.finish("Discard the draft");
      await phone.tap("New routine");
      assert.equal(await phone.field("Name").inputValue(), "");
      await phone.finish("Close");
    });

    it("asks whose to keep when two owners edit one routine", async () => {
      const { phone } = world;
      async function clash(theirs, mine) {
        for (const one of [phone, other]) await one.tap("Edit 阅读时间");
        await phone.type("Then say", theirs);
        await other.type("Then say", mine);
        await phone.finish("Save");
        await other.tap("Save");
        await other.sees(`Says “${theirs}”`);
        assert.equal(await other.field("Then say").inputValue(), mine);
      }
      await clash("Enjoy it.", "Sleep well.");
      await other.page.getByRole("dialog").getByText("By the clocks at home").waitFor();
      await other.audit("routine-conflict");
      await other.finish("Keep theirs");
      assert.match(await fileOf("阅读时间"), /Enjoy it/);
      await clash("Not too late.", "Sleep well.");
      await other.finish("Use mine");
      assert.match(await fileOf("阅读时间"), /Sleep well/);
    });

    it("deletes a routine with Undo, and keeps the draft of someone who was editing it", async () => {
      const { phone } = world;
      const before = await fileOf("阅读时间");
      await phone.tap("Edit 阅读时间");
      await phone.audit("routine");
      await phone.lose("DELETE /routines", { answer: true });
      await phone.finish("Delete");
      await other.seesNo("阅读时间");
      await phone.undo();
      await other.tap("Edit 阅读时间");
      assert.equal(await fileOf("阅读时间"), before);

      await other.type("Name", "Reading time");
      await phone.tap("Edit 阅读时间");
      await phone.finish("Delete");
      await other.tap("Save");
      await other.sees("It has been deleted meanwhile");
      await other.finish("Use mine");
      assert.deepEqual(await titles(), ["Reading time"]);
    });

    it("asks before a routine lets people in, and keeps its comments", async () => {
      const { phone, host } = world;
      const text =
        '# For visits.\nphrases = ["guests"]\n\n[[steps]]\nsentence = "unlock the front door"\n';
      await host.run("ask", "lock the front door");
      await write("guests", text);
      await phone.visit("talk");
      await phone.visit("routines");
      await phone.audit("routines");
      await phone.doubleTap("Run Guests");
      await phone.sees(/unlock the Front Door\?/i);
      await phone.audit("routine-question");
      assert.equal(await state("Front Door")(), "locked");
      await phone.finish("Yes");
      assert.equal(await state("Front Door")(), "unlocked");
      await host.run("ask", "lock the front door");

      await phone.tap("Edit Guests");
      await phone.type("The routine’s file", "phrases = [");
      await phone.tap("Save");
      await phone.sees(/line 1/);
      await phone.audit("routine-text");
      await phone.type("The routine’s file", text.replace("guests", "visitors"));
      await phone.finish("Save");
      assert.equal(await fileOf("Guests"), text.replace("guests", "visitors"));
    });

    it("keeps a schedule that the form cannot show, and a failed run's reply on the screen", async () => {
      const { phone } = world;
      await write("odd", 'schedule = "0 3 1 1 *"\nsteps = [{ sentence = "flibber the wug" }]');
      await phone.visit("talk");
      await phone.visit("routines");
      await phone.tap("Run Odd");
      await phone.page
        .getByRole("dialog")
        .getByText(/flibber the wug/)
        .waitFor();
      await phone.audit("routine-failed");
      await phone.finish("OK");
      await phone.tap("Edit Odd");
      await phone.type("Step 1", "turn off the desk lamp");
      await phone.finish("Save");
      assert.match(await fileOf("Odd"), /0 3 1 1 \*[^]*desk lamp/);

      await write("odd", "steps = 1");
      await phone.visit("talk");
      await phone.visit("routines");
      await phone.sees("It can’t run");
      await phone.tap("Edit Odd");
      await phone.tap("Delete");
      await phone.sees("It can’t be brought back.");
      await phone.finish("Delete");
      assert.deepEqual(await titles(), ["Guests", "Reading time"]);
    });

    it("makes a trigger that fires, and switches it from two phones", async () => {
      const { phone, host } = world;
      const title = "When Standing Light is on";
      await host.run("ask", "turn off the standing light and the bathroom light");
      await phone.tap("Show triggers");
      await phone.audit("triggers-empty");
      await phone.tap("Make a trigger");
      await phone.field("Device").selectOption("Front Door");
      const states = await phone.field("Its state").locator("option").allTextContents();
      assert.deepEqual(states, ["Is unlocked", "Is locked", "Is jammed"]);
      await phone.field("Device").selectOption("Standing Light");
      await phone.tap("Add a condition");
      const condition = phone.page.getByRole("group", { name: "Only if 1" });
      await condition
        .getByLabel("Condition", { exact: true })
        .selectOption("A device is in a state");
      await condition.getByLabel("Device", { exact: true }).selectOption("Outdoor Humidity");
      await condition.getByLabel("Number").fill("50");
      await phone.sees("It is 64% now.");
      await phone.audit("trigger");
      await phone.type("Step 1", "unlock the front door");
      await phone.tap("Save");
      await phone.sees("It would let people in");
      await phone.type("Step 1", "turn on the bathroom light");
      await phone.tap("Tell me");
      await phone.type("Message", "Someone is reading.");
      await phone.audit("trigger-deeds");
      await phone.finish("Save");
      assert.match(await fileOf(title), /device = "light.standing_light"/);

      await other.tap("Show triggers");
      await other.doubleTap(title);
      await phone.page.getByRole("switch", { name: title, checked: false }).waitFor();
      assert.match(await fileOf(title), /enabled = false/);
      await phone.tap(title);
      await other.page.getByRole("switch", { name: title, checked: true }).waitFor();

      await other.ask("turn on the standing light");
      await becomes(state("Bathroom Light"), "on");
      await phone.sees(/Someone is reading/);
      await host.run("alerts", "dismiss", "--all");
    });

    it("makes triggers for the clock, the sun and a lasting threshold", async () => {
      const { phone, host } = world;
      await phone.tap("New trigger");
      await phone.field("What happens").selectOption("The sun sets");
      await phone.type("Minutes", "30");
      await phone.field("Before or after").selectOption("Before");
      await phone.type("Step 1", "close the living room curtain");
      await phone.tap("Save");
      await phone.sees(/latitude and longitude/);
      await phone.audit("trigger-sun");
      await host.run("config", "set", "location", "52.52, 13.40");

      await phone.tap("Or when…");
      const group = (name) => phone.page.getByRole("group", { name });
      const field = (name, label) => group(name).getByLabel(label, { exact: true });
      await field("When 2", "What happens").selectOption("It is a time of day");
      await phone.type("Time", "21:00");
      await phone.tap("Or when…");
      await phone.field("Device").selectOption("EcoBee");
      await phone.field("Its state").selectOption("Temperature is above");
      await phone.type("Number", "26");
      await phone.type("For how many minutes", "10");
      for (let added = 0; added < 3; added++) await phone.tap("Add a condition");
      await field("Only if 1", "From").fill("17:00");
      await field("Only if 2", "Condition").selectOption("It is one of these days");
      await field("Only if 3", "Condition").selectOption("It is dark");
      await phone.tap("Save");
      await phone.sees("Choose some days");
      await phone.field("Saturday").check();
      await phone.field("Room").selectOption("Living Room");
      await phone.field("Saturday").scrollIntoViewIfNeeded();
      await phone.audit("trigger-conditions");
      await phone.finish("Save");
      const { when } = (await all()).find(({ title }) => title === "30 min before sunset");
      for (const part of [/30 minutes before sunset/, /9 ?PM|21:00/i, /above 26 for 10 minutes/])
        assert.match(when, part);
      for (const part of [/after (5 ?PM|17:00)/i, /Saturday/, /dark/]) assert.match(when, part);

      const before = await fileOf("30 min before sunset");
      await phone.tap("Edit 30 min before sunset");
      assert.equal(await phone.field("Minutes").inputValue(), "30");
      await phone.finish("Save");
      assert.equal(await fileOf("30 min before sunset"), before);
    });

    it("edits and deletes a trigger that was asked for in words", async () => {
      const { phone } = world;
      assert.match(await other.ask("when the kitchen window opens unlock the front door"), /keep/);
      await other.tap("Yes");
      await phone.tap("Edit Whenever the kitchen window opens");
      await phone.sees(/Unlock · Front Door · without asking/);
      await phone.audit("trigger-spoken");
      await phone.field("Room").selectOption("Hallway");
      await phone.field("Its state").selectOption("Is closed");
      await phone.finish("Save");

      const text = await fileOf("When Kitchen Window is closed");
      for (const kept of [/made-by/, /command = /, /confirmed = true/, /lock\.front_door/])
        assert.match(text, kept);
      assert.doesNotMatch(text, /opens/);
      await phone.sees("Whenever the Kitchen Window closes");
      await phone.audit("triggers");
      await phone.tap("Edit When Kitchen Window is closed");
      await phone.finish("Delete");
      assert.ok(!(await titles()).some((title) => title.includes("Window")));
    });

    it("keeps what the form does not show, says why a trigger is stopped, and starts it again", async () => {
      const { phone } = world;
      await write(
        "tea",
        `once = true
         phrases = ["tea time"]
         when = [{ device = ["Hallway Light", "Kitchen Light"], not = "off", for = "1s" }]
         if = [{ days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], device = "Guest", state = "home" }]
         steps = [{ sentence = "turn off the coffee maker", quiet = true }]`,
      );
      await phone.tap("Show routines");
      await phone.tap("Show triggers");
      await phone.tap("Edit Tea");
      await phone.type("Step 1", "turn on the ceiling fan");
      await phone.finish("Save");
      const text = await fileOf("Tea");
      for (const kept of [
        /tea time/,
        /"Hallway Light", "Kitchen Light"/,
        /not = "off"/,
        /"1s"/,
        /quiet/,
        /"Guest"/,
      ])
        assert.match(text, kept);

      await other.ask("turn on the hallway light");
      await becomes(async () => (await all()).some(({ stopped }) => stopped), true);
      await phone.tap("Show routines");
      await phone.tap("Show triggers");
      await phone.sees(/^It was to run once, and has\.$/);
      assert.equal(await state("Ceiling Fan")(), "on");
      await phone.control("Start it again").scrollIntoViewIfNeeded();
      await phone.audit("trigger-stopped");
      await phone.tap("Start it again");
      await phone.seesNo("It is stopped");
    });
  });

import assert from "node:assert/strict";
import { it } from "node:test";

import { Phone } from "./phone.js";

const card = ({ page }, name) =>
  page.locator("section").filter({ has: page.getByRole("heading", { name, exact: true }) });
const titles = (phone, name) => card(phone, name).locator(".title");
const ringing = ({ page }) => page.getByRole("region", { name: "Ringing" });

/** Waits until a card lists just these. */
async function lists(phone, name, wanted) {
  await card(phone, name).waitFor();
  const isSo = ([name, wanted]) => {
    const heading = [...document.querySelectorAll("h2")].find((it) => it.textContent === name);
    const shown = [...(heading?.closest("section").querySelectorAll(".title") ?? [])];
    return String(shown.map((it) => it.textContent)) === String(wanted);
  };
  await phone.page.waitForFunction(isSo, [name, wanted]).catch(() => null);
  assert.deepEqual(await titles(phone, name).allTextContents(), wanted);
}

async function add(phone, label, text) {
  await phone.type(label, text);
  const answered = phone.page.waitForResponse((it) => it.request().method() === "POST");
  await phone.field(label).press("Enter");
  await answered;
}

export default (world) => {
  const ITEM = "Add an item: Shopping";
  const shopping = () => world.host.run("ask", "what's on the shopping list");
  let member;

  it("adds to a list exactly what is typed, and keeps typing through another phone's change", async () => {
    const { phone, browser, host } = world;
    member = await Phone.paired(browser, host, "Far phone", "member", {
      timezoneId: "Pacific/Kiritimati",
    });
    await phone.visit("talk");
    await phone.field("The room that you are in").selectOption("Kitchen");
    await Promise.all([phone.tap("Today"), member.tap("Today")]);
    await phone.sees("Nothing on it");
    await phone.audit("today-empty");
    for (const text of ["Chicken, 2 lb", "vitamin A", "Vitamin"]) await add(phone, ITEM, text);

    await phone.type(ITEM, "🍋 <b>lem");
    await add(member, ITEM, "rice");
    await lists(phone, "Shopping", ["Chicken, 2 lb", "Vitamin A", "Vitamin", "Rice"]);
    await phone.page.keyboard.type("ons");
    await phone.doubleTap("Add: Shopping");
    const all = ["Chicken, 2 lb", "Vitamin A", "Vitamin", "Rice", "🍋 <b>lemons"];
    await lists(member, "Shopping", all);
    assert.match(await shopping(), /Chicken, 2 lb, vitamin A, Vitamin, rice and 🍋 <b>lemons/);
  });

  it("ticks off one item for a double tap, quick or slow, and can undo it", async () => {
    const { phone } = world;
    const all = await titles(phone, "Shopping").allTextContents();
    for (const [isLagging, pause] of [
      [false, 150],
      [false, 400],
      [true, 150],
      [true, 900],
    ]) {
      await phone.lag(isLagging);
      await phone.doubleTap("Tick off: Vitamin A", pause);
      await lists(phone, "Shopping", all.toSpliced(1, 1));
      await phone.undo();
      await lists(member, "Shopping", all);
      await lists(phone, "Shopping", all);
    }
    await phone.lag(false);
    assert.match(await shopping(), /vitamin A, Vitamin, rice/);
  });

  it("takes no tap on a row that another phone has just slid under the finger", async () => {
    const { phone } = world;
    await phone.control("Tick off: Vitamin A").tap({ trial: true });
    const { x, y } = await phone.control("Tick off: Vitamin A").boundingBox();
    // Looked at in the page, since a busy machine may take longer to tap than the row to settle.
    const underFinger = phone.page.evaluate(
      ([x, y]) =>
        new Promise((resolve) => {
          const aimedAt = () => document.elementFromPoint(x, y).closest("button");
          const first = aimedAt();
          const look = () => first.isConnected || resolve(aimedAt()?.ariaLabel);
          const changes = { childList: true, subtree: true };
          new MutationObserver(look).observe(document.querySelector(".board"), changes);
        }),
      [x + 20, y + 20],
    );
    await member.tap("Tick off: Vitamin A");
    assert.equal(await underFinger, undefined);
    await member.undo();
    await phone.control("Tick off: Vitamin A").waitFor();
  });

  it("gives back an item that did not arrive, and leads from a long card to all of it", async () => {
    const { phone, host } = world;
    await phone.lose("POST /cards", { times: 3 });
    await phone.type(ITEM, "tea");
    await phone.tap("Add: Shopping");
    await phone.sees("“tea” may not have arrived");
    assert.equal(await phone.field(ITEM).inputValue(), "tea");
    await phone.tap("Add: Shopping");
    await phone.control("Tick off: Tea").waitFor();
    await host.run("ask", "add oats and jam to the shopping list");
    await phone.tap("See all 8");
    await phone.page.getByRole("heading", { level: 1, name: "Shopping" }).waitFor();
    await add(phone, ITEM, "salt");
    await phone.tap("Tick off: Jam");
    await phone.control("Tick off: Jam").waitFor({ state: "detached" });
    await phone.audit("list");
    assert.match(await shopping(), /tea, oats and salt/);

    await phone.tap("Delete list: Shopping");
    await phone.sees("Nothing on it");
    await phone.undo();
    await phone.control("Tick off: Salt").waitFor();
    await phone.tap("Back");

    await member.tap("New list");
    await member.type("Name", "camping");
    await member.finish("Done");
    await card(phone, "Camping").waitFor();
    await phone.visit("card?package=lists&id=list%3Acamping");
    await phone.sees("Nothing on it");
    await member.tap("Delete list: Camping");
    await phone.sees("This is gone");
    await phone.tap("Back to Today");
  });

  it("starts one timer for a double tap or a lost answer, and cancels the very one", async () => {
    const { phone, host } = world;
    await phone.doubleTap("30 min");
    await lists(member, "Timers", ["30 minute timer"]);
    await phone.tap("Pause: 30 minute timer");
    await member.sees("Paused");
    await phone.lag();
    await phone.lose("POST /cards", { answer: true });
    await phone.doubleTap("30 min");
    await phone.page.locator(".busy").waitFor({ state: "detached" });
    await phone.lag(false);
    await lists(phone, "Timers", ["30 minute timer", "30 minute timer"]);

    const running = phone.page.locator(".item", { has: phone.page.getByRole("timer") });
    await running.getByText(/Kitchen/).waitFor();
    await phone.press(running.getByRole("button", { name: /^Cancel/ }));
    await lists(phone, "Timers", ["30 minute timer"]);
    assert.match(await host.run("ask", "check my timers"), /paused/);
    await phone.tap("Cancel: 30 minute timer");
    await lists(member, "Timers", []);
  });

  it("counts down by the host's clock, and tells a delayed command from a timer", async () => {
    const { phone, host } = world;
    await member.page.clock.setSystemTime(Date.now() + 3 * 3_600_000);
    await phone.tap("New timer: Timers");
    await phone.type("Minutes", "0");
    await phone.tap("Done");
    await phone.sees("A timer can run from a second to a week.");
    await phone.type("Minutes", "42.5");
    await phone.type("Name (optional)", "bread");
    await phone.doubleTap("Done");
    await member.sees(/^4[12]:\d\d$/);
    const first = await member.page.getByRole("timer").textContent();
    await member.seesNo(first);
    await member.page.clock.setSystemTime(Date.now());

    await host.run("ask", "turn off the kitchen light in 20 minutes");
    await phone.sees("Will be done when the time is up");
    assert.equal(await titles(phone, "Timers").count(), 2);
  });

  it("sets a reminder by the home's clocks from a phone in another zone", async () => {
    const { phone } = world;
    await member.tap("New alarm or reminder: Alarms and reminders");
    await member.page.locator("dialog").getByText("By the clocks at home").waitFor();
    await member.type("Time", "06:45");
    await member.type("Remind me to (optional)", "put the bins out");
    await member.field("Monday").check();
    await member.audit("new-alarm");
    await member.finish("Done");
    await card(member, "Alarms and reminders").getByText("By the clocks at home").waitFor();
    assert.match(await member.ask("what are my reminders"), /6:45 AM.*Monday|Monday.*6:45 AM/);
    await member.visit("today");

    await card(phone, "Alarms and reminders")
      .getByText(/Monday.*Member/)
      .waitFor();
    assert.equal(await phone.page.getByText("By the clocks at home").count(), 0);
    await phone.page.locator(".toast").first().waitFor({ state: "detached" });
    await phone.page.locator(".page").evaluate((page) => page.scrollTo(0, 0));
    await phone.audit("today");
    await member.tap(/^Cancel: .*6:45/);
    await lists(phone, "Alarms and reminders", []);
    await phone.tap("Cancel: Bread");
    await phone.tap(/^Cancel: Turn off/);
    await lists(phone, "Timers", []);
  });

  it("rings on every screen and in a sheet, until anyone stops or snoozes it", async () => {
    const { phone, host } = world;
    await member.tap("New list");
    await member.type("Name", "half typed");
    await phone.ask("set an egg timer for 1 second");
    for (const screen of ["talk", "devices", "routines", "more", "today"]) {
      await phone.visit(screen);
      await ringing(phone).getByText(/egg/i).waitFor();
    }
    await lists(phone, "Timers", []);
    await phone.control("Today needs attention").waitFor();
    await phone.audit("ringing");
    await member.audit("ringing-in-sheet");
    await member.doubleTap(/^1 more minute: /);
    await phone.control(/^Stop: /).waitFor({ state: "detached" });
    await lists(phone, "Timers", ["Egg"]);
    assert.equal(await member.field("Name").inputValue(), "half typed");
    await member.finish("Close");
    await phone.tap("Cancel: Egg");

    await host.run("ask", "set a timer for 1 second");
    await ringing(member).getByText("For everyone").waitFor();
    await phone.lose("DELETE /alerts", { times: 3 });
    await phone.tap(/^Stop: /);
    await phone.sees("can’t be reached");
    await phone.lose("DELETE /alerts", { answer: true });
    await phone.tap(/^Stop: /);
    await member.control(/^Stop: /).waitFor({ state: "detached" });
    await phone.control("Today").waitFor();
    assert.deepEqual(await host.json("alerts"), []);
  });

  it("shows a stranger's card, whose buttons and alerts work", async () => {
    const { phone, host } = world;
    await phone.sees("All <b>done</b>.");
    await add(phone, "New chore: Chores", "sweep");
    await phone.tap("Nag me: 1 sweep");
    await card(phone, "Alerts").getByText("For you").waitFor();
    await phone.page.locator(".page").evaluate((page) => page.scrollTo(0, 0));
    await phone.audit("alert");
    await lists(member, "Chores", ["1 sweep"]);
    assert.equal(await member.page.getByText("Still to do").count(), 0);
    await phone.tap("Did it: Still to do: 1 sweep");
    await lists(member, "Chores", []);
    await phone.control("Today").waitFor();

    await host.run("ask", "lock the front door");
    await phone.doubleTap("Let the cleaner in");
    await phone.page.locator("dialog").getByText("Front Door").waitFor();
    await phone.audit("card-confirm");
    assert.equal((await host.state("Front Door")).state, "locked");
    await phone.finish("Yes");
    await phone.sees("The door is unlocked.");
    assert.equal((await host.state("Front Door")).state, "unlocked");
    await host.run("ask", "lock the front door");
  });

  it("lets no child open a door from a card", async (test) => {
    const { browser, host } = world;
    const child = await Phone.paired(browser, host, "Tablet", "child");
    test.after(child.close);
    await child.visit("today");
    await child.tap("Let the cleaner in");
    assert.doesNotMatch(await child.page.locator(".toast").textContent(), /is unlocked/);
    assert.equal(await child.page.locator("dialog").count(), 0);
    assert.equal((await host.state("Front Door")).state, "locked");
  });

  it("shows the other cards while one is broken or slow, and loads after an outage", async (test) => {
    const { phone, host } = world;
    test.after(member.close);
    await host.setSecret("chores", "CHORES_FAULT", "twins");
    await phone.sees("Chores can’t be shown");
    await card(phone, "Timers").waitFor();
    await phone.control("Try again").scrollIntoViewIfNeeded();
    await phone.audit("card-broken");

    await phone.visit("more");
    await host.setSecret("chores", "CHORES_FAULT", "slow");
    const alone = phone.page.waitForRequest(/cards\?package=chores/);
    await phone.visit("today");
    await card(phone, "Timers").waitFor();
    await alone;
    await card(phone, "Chores").waitFor();

    await phone.visit("more");
    await host.setSecret("chores", "CHORES_FAULT", "none");
    await phone.lose("GET /cards", { times: 3 });
    await phone.visit("today");
    await card(phone, "Chores").waitFor();
    await phone.tap("Delete list: Shopping");
    await lists(phone, "Shopping", []);
  });
};

import assert from "node:assert/strict";
import { it } from "node:test";

export default (world) => {
  it("keeps a list, and asks before deleting it", async () => {
    const { phone, host } = world;
    await phone.tap("Today");
    await phone.tap(/^Shopping/);
    await phone.sees("Nothing on it");
    await phone.type("Add an item", "lemons, rice, oat milk and tea");
    await phone.tap("Add");
    await phone.tap("Tick off rice");
    await phone.seesNo("Rice");
    await phone.audit("list");
    assert.match(await host.run("ask", "what's on the shopping list"), /lemons, oat milk and tea/);

    await host.run("ask", "add a tent to the camping list");
    await phone.tap("Back");
    await phone.tap("Camping");
    await phone.sees(/tent/i);
    await phone.tap("Delete this list");
    await phone.finish("Delete");
    await phone.sees("This list is gone");
  });

  it("sets, pauses and cancels timers and alarms", async () => {
    const { phone, host } = world;
    await phone.tap("Today");
    await phone.tap("New timer");
    await phone.type("Minutes", "42");
    await phone.type("Name", "bread");
    await phone.finish("Start");
    await phone.tap("New alarm or reminder");
    await phone.type("Time", "06:45");
    await phone.field("Monday").check();
    await phone.field("Friday").check();
    await phone.audit("new-alarm");
    await phone.finish("Set");
    await phone.sees("Mon, Fri");
    await phone.audit("today");

    await phone.tap("Start a 30 min timer");
    await phone.tap("Pause 30 min timer");
    await phone.control("Resume 30 min timer").waitFor();
    await phone.tap("Cancel Bread");
    await phone.seesNo("Bread");
    assert.match(await host.run("ask", "check my timers"), /paused/);
    await phone.tap(/^Cancel the 6:45/);
    await phone.seesNo("Mon, Fri");
  });

  it("shows a timer that rings, and stops it", async () => {
    const { phone } = world;
    await phone.ask("set an egg timer for 1 second");
    await phone.tap("Today needs attention");
    await phone.control(/^Stop: /).waitFor();
    await phone.audit("alert");
    await phone.tap(/^Stop: /);
    await phone.control("Today").waitFor();
  });
};

import assert from "node:assert/strict";
import { test } from "node:test";

import { ALERT, clock, command, context, due, storage } from "jarvis";
import { FakeHost } from "jarvis/testing";

import { nextBus, planTrip, watchBus } from "./index";

test("a question and then buttons", async () => {
  const host = new FakeHost();
  const replies = [
    await host.run(nextBus, { stop: " " }),
    await host.run(nextBus, { stop: "Quay" }),
    await host.act(nextBus, "later"),
    await host.act(nextBus, "cancel"),
  ];
  assert.deepEqual(
    replies.map(({ message }) => message),
    [
      "From which stop?",
      "The bus leaves Quay in a minute.",
      "The bus leaves Quay in 1200 minutes.",
      "Cancelled.",
    ],
  );
});

test("arguments are read leniently, and wrong ones are asked for", async () => {
  const host = new FakeHost();
  const given = { seats: "2", when: "2027-03-27/2027-03-28", days: "Monday", via: "Quay" };
  const { data } = await host.run(planTrip, { by: "Night_Bus", full: 0, back: "true", ...given });
  assert.deepEqual(data, [2, "2027-03-28", ["mon"], ["Quay"], 0, true]);
  const { question } = await host.run(planTrip, { by: "tram" });
  assert.deepEqual(question?.options, ["bus", "night bus"]);
  const mistakes = { seats: 1.5, when: "soon", days: ["x"], full: 101, back: 2 };
  for (const [name, wrong] of Object.entries(mistakes)) {
    const { kind, message } = await host.run(planTrip, { by: "bus", [name]: wrong });
    assert.deepEqual([kind, message], ["question", `That won't work. Which ${name}?`]);
  }
});

test("a job comes due unless it is undone", async () => {
  const host = new FakeHost();
  await host.run(watchBus, { wait: 60 });
  assert.equal((await host.undo(watchBus)).message, "The watch is off.");
  assert.equal((await host.run(watchBus, { wait: 120 })).message, "Watch number 2 is set.");
  await host.advance(119_000);
  assert.deepEqual(host.spoken, []);
  await host.advance(1000);
  assert.deepEqual([host.spoken, host.alerts], [["The 12 is coming."], { bus: host.spoken[0] }]);
});

test("values come from a service with a sealed key", async () => {
  const host = new FakeHost();
  await host.initialize();
  assert.deepEqual(host.values, { stop: { "Market Square": [] } });
  host.settings.SERVER_URL = "https://buses.example";
  await assert.rejects(host.runAgent("stops"), /API_KEY has no value/);
  host.sealed.API_KEY = "sesame";
  host.answerHttp("https://buses.example/stops?town=St%20Ives&key=sesame", { s7: ["Quay"] });
  await host.runAgent("stops");
  assert.deepEqual(host.values, { stop: { s7: ["Quay"] } });
  host.answerHttp("https://buses.example/", {}, 401);
  await assert.rejects(host.runAgent("stops"), /check its key/);
  host.answerHttp("https://buses.example/", "<html>");
  await assert.rejects(host.runAgent("stops"), /not be understood/);
});

test("the clock has a zone, and stored values expire", async () => {
  const host = new FakeHost();
  host.zone = "Europe/London";
  assert.equal(clock.local(clock.resolve("2027-03-28T01:30:00")).time, "02:30:00");
  assert.deepEqual(clock.resolve("2027-10-31T01:30:00"), new Date("2027-10-31T00:30:00Z"));
  storage.set("fare", 0, 60_000);
  assert.deepEqual([storage.get("fare"), storage.keys("f")], [0, ["fare"]]);
  await host.advance(60_000);
  assert.deepEqual([storage.get("fare"), storage.keys()], [undefined, []]);
});

test("a card is pressed, and that is undone once", async () => {
  const host = new FakeHost();
  const trips = async () => (await host.show())[0]?.items ?? [];
  const add = (stop: string, minutes: number) =>
    host.press("trips", "add", { values: { stop, minutes } });
  const remove = () => host.press("trips", "remove", { item: "Quay" });
  host.role = "child";
  assert.equal((await add("Quay", 5)).message, "Added by child.");
  const [trip] = await trips();
  assert.deepEqual(trip?.due, new Date("2027-03-01T12:05:00Z"));
  await assert.rejects(add("Pier", -1), /That bus has left/);
  assert.equal((await remove()).message, "The trip to Quay is off.");
  await assert.rejects(remove(), /no longer there/);
  assert.equal((await host.undoPress()).message, "The trip to Quay is back.");
  assert.deepEqual(await trips(), [trip]);
  assert.throws(() => host.undoPress(), /no `undo` note/);
});

test("an alert is for one person, and its button dismisses it", async () => {
  const host = new FakeHost();
  host.person = "Member";
  assert.equal((await host.show())[0]?.title, "Trips of Member");
  await host.press("trips", "add", { values: { stop: "Quay" } });
  await host.press("trips", "remind", { item: "Quay" });
  host.person = "Guest";
  assert.deepEqual(host.alerts, {});
  await assert.rejects(host.press(ALERT, "remove", { item: "Quay" }), /no longer there/);
  host.person = "Member";
  assert.deepEqual(host.alerts, { Quay: "Leave for Quay." });
  await host.press(ALERT, "remove", { item: "Quay" });
  assert.deepEqual([host.alerts, (await host.show())[0]?.items], [{}, []]);
});

test("the origin follows the request and the job", async () => {
  const [host, seen] = [new FakeHost(), [] as context.Origin[]];
  host.role = "owner";
  const look = command("look", {
    description: "Notes the origin.",
    run: () => String(seen.push(context.current())),
  });
  due(() => void seen.push(context.current()));
  await host.run(look, {}, { room: "Hall" });
  await host.run(watchBus, { wait: 1 }, { room: "Porch" });
  await host.advance(1000);
  assert.deepEqual(
    [...seen, context.current()].map(({ door, room, role }) => [door, room, role]),
    [
      ["voice", "Hall", "owner"],
      ["schedule", "Porch", undefined],
      ["voice", undefined, "owner"],
    ],
  );
});

test("the check asks the service", async () => {
  const host = new FakeHost();
  [host.settings.SERVER_URL, host.sealed.API_KEY] = ["https://buses.example", "sesame"];
  host.answerHttp("https://buses.example/stops", { s7: ["Quay"] });
  assert.equal(await host.check(), "The service has one stop.");
});

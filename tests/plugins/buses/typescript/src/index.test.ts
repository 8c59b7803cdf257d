import assert from "node:assert/strict";
import { test } from "node:test";

import { clock, storage } from "jarvis";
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

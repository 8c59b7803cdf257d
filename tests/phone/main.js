// Run by mod.rs. The tests share one host and one owner's phone, and run in order.

import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, describe } from "node:test";

import access from "./access.js";
import devices from "./devices.js";
import { Host } from "./host.js";
import pantry from "./pantry.js";
import { Phone, launch } from "./phone.js";
import routines from "./routines.js";
import settings from "./settings.js";
import signIn from "./sign-in.js";
import talk from "./talk.js";
import today from "./today.js";
import wire from "./wire.js";

describe("the phone app", () => {
  const world = {};

  before(async () => {
    world.host = await new Host().start();
    world.browser = await launch();
    world.phone = await Phone.paired(world.browser, world.host, "Kitchen phone");
  });

  after(async () => {
    await world.browser?.close();
    await world.host?.stop();
  });

  // After a failure the phone is on the wrong screen, and each later test would wait in vain.
  let hasFailed = false;
  beforeEach(() => assert.ok(!hasFailed, "not run, because an earlier test failed"));
  afterEach((test) => {
    hasFailed ||= Boolean(test.error);
    assert.deepEqual(Phone.faults.splice(0), []);
  });

  for (const topic of [wire, talk, devices, today, routines, pantry, settings, signIn, access])
    topic(world);
});

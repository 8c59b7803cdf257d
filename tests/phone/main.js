// Run by mod.rs, with the topics to test. They share one host and one owner's phone, and run in order.

import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, describe } from "node:test";

import { Host } from "./host.js";
import { Phone, launch } from "./phone.js";

const topics = await Promise.all(process.argv.slice(2).map((name) => import(`./${name}.js`)));

describe("the phone app", () => {
  const world = {};

  before(async () => {
    world.host = await new Host().start();
    world.browser = await launch();
    if (topics.some(({ startsUnpaired }) => startsUnpaired)) return;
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

  for (const topic of topics) topic.default(world);
});

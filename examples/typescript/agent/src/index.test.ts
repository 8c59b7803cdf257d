import assert from "node:assert/strict";
import { test } from "node:test";

import { FakeHost } from "jarvis/testing";

import "./index";

test("the alert lasts for bin day", async () => {
  const host = new FakeHost();
  host.settings.BIN_DAY = "tue";
  host.now = new Date("2027-03-02T18:00:00Z");
  await host.runAgent("bins");
  assert.deepEqual(host.alerts, { bins: "The bins go out tonight." });

  await host.advance(24 * 3600 * 1000);
  await host.runAgent("bins");
  assert.deepEqual(host.alerts, {});
});

import assert from "node:assert/strict";
import { test } from "node:test";

import { FakeHost } from "jarvis/testing";

import { sayHello } from "./index";

test("greets by name", async () => {
  const response = await new FakeHost().run(sayHello, { name: "Grandma" });
  assert.equal(response.message, "Hello, Grandma!");
});

import assert from "node:assert/strict";
import { it } from "node:test";

const MARKUP = "<img src=x onerror=alert(1)><b>Lamp</b>";

export default (world) => {
  it("switches and dims a light, and follows a change made elsewhere", async () => {
    const { phone, host } = world;
    await phone.visit("devices");
    await phone.tap("Turn on Desk Lamp");
    await phone.tap("Desk Lamp On · 80%");
    await phone.type("Brightness", "35");
    await phone.page.getByRole("dialog").getByText("On · 35%").waitFor();
    await phone.audit("device");
    await phone.finish("Close");
    assert.equal((await host.state("Desk Lamp")).attributes.brightness, 35);

    const { token } = await host.json("pair", "key", "Coffee button");
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    const body = JSON.stringify({ text: "turn on the coffee maker" });
    await fetch(`${host.url}/api/v1/turns`, { method: "POST", headers, body });
    await phone.control("Turn off Coffee Maker").waitFor();
    await phone.page.locator(".page").evaluate((page) => page.scrollTo(0, 0));
    await phone.audit("devices");
  });

  it("sets a thermostat, and gives a lock no one-tap control", async () => {
    const { phone, host } = world;
    await phone.tap(/^EcoBee/);
    await phone.tap("Warmer");
    await phone.sees("21.5°");
    await phone.audit("thermostat");
    await phone.finish("Close");

    assert.equal(await phone.control(/Front Door/).count(), 1);
    await phone.tap(/^Front Door/);
    await phone.tap("Lock");
    await phone.sees("Locked · Hallway");
    await phone.finish("Close");
    assert.equal((await host.state("Front Door")).state, "locked");
  });

  it("unlocks a door only once the host's question is answered", async () => {
    const { phone, host } = world;
    await phone.tap(/^Front Door/);
    await phone.tap("Unlock");
    const question = phone.page.getByRole("dialog").last();
    await phone.sees(/unlock the Front Door\?/i);
    await phone.audit("confirmation");
    assert.equal((await host.state("Front Door")).state, "locked");
    await question.getByRole("button", { name: "Unlock" }).tap();
    await phone.sees("Unlocked · Hallway");
    await phone.tap("Lock");
    await phone.sees("Locked · Hallway");
    await phone.finish("Close");
  });

  it("shows markup in a device's name, and in a reply, as text", async () => {
    const { phone } = world;
    await phone.tap(/^Desk Lamp/);
    await phone.tap("Edit name and room");
    await phone.type("Name", MARKUP);
    await phone.audit("device-edit");
    await phone.finish("Save");
    await phone.sees(MARKUP);
    assert.equal(await phone.page.locator("#app :is(img, b)").count(), 0);

    assert.ok((await phone.ask("which lights are on in the office")).includes(MARKUP));
    assert.equal(await phone.page.locator("#app :is(img, b)").count(), 0);

    await phone.tap("Devices");
    await phone.tap(/^<img/);
    await phone.tap("Edit name and room");
    await phone.finish("Undo all my edits");
    await phone.sees("Desk Lamp");
  });

  // No one device both waits for a button and asks for a code, so the host's answers are scripted.
  it("waits for a hub's button, and asks for its code", async () => {
    const { phone } = world;
    const steps = ["wait", "code", "paired"];
    const codes = [];
    await phone.page.route(
      "**/api/v1/devices?states=false",
      (route) => route.fulfill({ json: { pairable: ["hub"] } }),
      { times: 1 },
    );
    await phone.page.route(
      "**/api/v1/device-pairings",
      (route) => {
        codes.push(route.request().postDataJSON().code);
        const step = steps.shift();
        return route.fulfill({ json: { step, message: `Now at ${step}.` } });
      },
      { times: steps.length },
    );
    await phone.tap("Add devices");
    await phone.tap("Pair a hub or TV");
    await phone.page
      .getByRole("dialog", { name: "Pair a hub or TV" })
      .getByLabel("Address")
      .fill("127.0.0.1");
    await phone.tap("Pair");
    await phone.type("Code", "1234");
    await phone.audit("device-pairing");
    await phone.finish("Pair");
    assert.deepEqual(codes, [undefined, undefined, "1234"]);
  });

  it("scans one address", async () => {
    const { phone, host } = world;
    await phone.tap("Add devices");
    await phone.type("Address", new URL(host.url).host);
    await phone.tap("Scan");
    await phone.page.getByRole("dialog").locator(".row").first().waitFor();
    await phone.audit("scan");
    await phone.finish("Close");
  });
};

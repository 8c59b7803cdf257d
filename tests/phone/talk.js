import assert from "node:assert/strict";
import { it } from "node:test";

export default (world) => {
  it("answers what is typed, from the chosen room", async () => {
    const { phone, host } = world;
    await phone.field("The room that you are in").selectOption("Kitchen");
    await phone.audit("talk-empty");
    await phone.ask("Turn on the lights");
    assert.equal((await host.state("Kitchen Light")).state, "on");
    assert.equal((await host.state("Bedroom Light")).state, "off");
  });

  it("hears the microphone while the button is held, and speaks the reply", async () => {
    const { phone, host } = world;
    const speech = phone.page.waitForResponse("**/api/v1/speech");
    await phone.control("Hold to talk").hover();
    await phone.page.mouse.down();
    await phone.page
      .getByRole("timer")
      .getByText(/0:(0[3-9]|[1-5])/)
      .waitFor();
    await phone.page.mouse.up();
    assert.match(await phone.reply(), /garage door/i);
    assert.match(await phone.page.locator(".mine").last().textContent(), /garage door/i);
    assert.equal((await host.state("Garage Door")).state, "open");
    assert.equal((await speech).status(), 200);
  });

  it("keeps recording after a tap, and can discard it", async () => {
    const { phone } = world;
    const before = await phone.page.locator(".mine").count();
    await phone.control("Hold to talk").press("Enter");
    await phone.sees("Press again to send");
    await phone.audit("talk-recording");
    await phone.tap("Discard");
    await phone.field("Message").waitFor();
    assert.equal(await phone.page.locator(".mine").count(), before);
  });

  it("runs a reply's button, once", async () => {
    const { phone } = world;
    await phone.ask("Send a parcel");
    assert.equal(await phone.ask("Bristol"), "To Bristol, second class.");
    await phone.audit("talk");
    await phone.tap("Stamp it");
    assert.equal(await phone.reply(), "Did stamp; labelled: true.");
    assert.equal(await phone.control("Stamp it").count(), 0);
  });

  it("shows in the history what was heard and why", async () => {
    const { phone } = world;
    await phone.tap("More");
    await phone.tap(/^History/);
    await phone.page.getByText("Turn on the lights").tap();
    await phone.sees("A known sentence");
    await phone.sees(/control_device .*light.kitchen_light/);
    await phone.audit("history");
    await phone.type("Search the history", "zeppelin");
    await phone.sees("Nothing found");
  });
};

import assert from "node:assert/strict";
import { it } from "node:test";

import { Phone } from "./phone.js";

const NO_TIMERS = /no timers|any timers/i;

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

  it("has buttons for each question, and a double tap answers only one", async () => {
    const { phone, host } = world;
    await phone.ask("set a timer for 10 minutes");
    await phone.ask("set a timer for 20 minutes");
    assert.match(await phone.ask("cancel the timer"), /^Which one/);
    await phone.audit("talk-question");
    const before = await phone.page.locator(".mine").count();
    await phone.doubleTap("20 minute timer");
    assert.match(await phone.reply(), /20 minute timer/);
    assert.equal(await phone.page.locator(".mine").count(), before + 1);
    assert.match(await host.run("ask", "cancel the timer"), /10 minute timer/);

    await host.run("ask", "close the garage door");
    assert.match(await phone.ask("open the door"), /\?$/);
    await phone.tap("No");
    await phone.reply();
    assert.equal((await host.state("Garage Door")).state, "closed");

    await host.run("ask", "lock the front door");
    assert.match(await phone.ask("can you open the front door please"), /unlock Front Door\?$/);
    await phone.tap("Yes");
    assert.equal(await phone.reply(), "Unlocked the Front Door.");

    assert.equal(await phone.ask("set a timer"), "For how long?");
    await phone.tap("Never mind");
    assert.doesNotMatch(await phone.reply(), /\?/);
    assert.match(await host.run("ask", "check my timers"), NO_TIMERS);
  });

  it("shows what is typed as it was typed", async () => {
    const { phone } = world;
    const text = "🎂 <b>cake</b> <3";
    await phone.ask(text);
    assert.equal(await phone.page.locator(".mine").last().textContent(), text);
    await phone.visit("today");
    await phone.visit("talk");
    await phone.sees(text);
  });

  it("keeps a message that was lost, and does it once however often it is sent", async (test) => {
    const { phone, host } = world;
    await phone.lag();
    test.after(() => phone.lag(false));
    await phone.lose("POST /turns", { times: 3 });
    assert.match(await phone.ask("set a timer for 7 minutes"), /can’t be reached/);
    await phone.audit("talk-failed");
    assert.match(await phone.ask("check my timers"), NO_TIMERS);

    await phone.lose("POST /turns", { answer: true, times: 3 });
    await phone.tap("Try again");
    assert.match(await phone.reply(), /can’t be reached/);
    await phone.lose("POST /turns", { answer: true, times: 3 });
    assert.match(await phone.ask("set a timer for 7 minutes"), /can’t be reached/);
    await phone.doubleTap("Try again");
    assert.equal(await phone.reply(), "Timer set for 7 minutes.");
    assert.equal(await phone.page.getByText("set a timer for 7 minutes").count(), 1);
    assert.doesNotMatch(await host.run("ask", "cancel the timer"), /Which/);
    assert.match(await host.run("ask", "check my timers"), NO_TIMERS);
  });

  it("withdraws a lost answer once something else has been said", async () => {
    const { phone } = world;
    await phone.ask("open the door");
    await phone.lose("POST /turns", { times: 3 });
    await phone.tap("Yes");
    await phone.control("Try again").waitFor();
    await phone.ask("what time is it");
    assert.equal(await phone.control("Try again").count(), 0);
  });

  it("keeps two phones' questions apart", async (test) => {
    const { phone, browser, host } = world;
    const other = await Phone.paired(browser, host, "Hall phone", "member");
    test.after(other.close);
    await Promise.all([phone.ask("Send a parcel"), other.ask("Send a parcel")]);
    await Promise.all([phone.tap("Aberdeen"), other.tap("Bristol")]);
    assert.equal(await phone.reply(), "To Aberdeen, second class.");
    assert.equal(await other.reply(), "To Bristol, second class.");
    await phone.tap("Cancel");
    await phone.reply();
  });
};

import assert from "node:assert/strict";
import { resolve } from "node:path";
import { after, it } from "node:test";

import { until } from "./hardware.js";
import { Host } from "./host.js";
import { Phone } from "./phone.js";
import { Tray, startPushService } from "./push.js";

const isOn = (phone, checked) =>
  phone.page.getByRole("switch", { name: "Notifications", checked }).waitFor();

export default (world) => {
  let service, phone, tray, ownersTray;
  const alerts = () => world.host.json("alerts");
  const ring = (name) => world.host.run("ask", `set a ${name} timer for 1 second`);

  async function reopen(screen) {
    phone.page = await tray.context.newPage();
    await phone.page.goto(`${world.host.url}/#${screen}`);
  }

  after(() => service?.stop());

  it("asks for nothing and sends nothing until they are turned on", async () => {
    const { browser, host } = world;
    service = await startPushService();
    phone = await Phone.paired(browser, host, "Bedside phone", "member");
    tray = await Tray.of(phone, service);
    await phone.page.evaluate(() => {
      const ask = Notification.requestPermission;
      window.asked = 0;
      Notification.requestPermission = () => (window.asked++, ask.call(Notification));
    });
    await tray.context.grantPermissions(["notifications"]);
    await phone.visit("more");
    await isOn(phone, false);
    await phone.sees("encrypted, through the push service");
    await ring("early");
    await phone.control(/^Stop: /).waitFor();
    assert.equal(await phone.page.evaluate(() => window.asked), 0);
    assert.equal(tray.subscription, null);

    await phone.lag();
    await phone.lose("PUT /me/push", { answer: true });
    await phone.doubleTap("Notifications");
    await isOn(phone, true);
    assert.equal(await phone.page.evaluate(() => window.asked), 1);
    await phone.doubleTap("Send a test");
    const test = await tray.receive();
    assert.deepEqual([test.title, test.actions], ["Notifications work on this phone.", []]);
    await phone.lag(false);
    await phone.tap(/^Stop: /);
    await phone.control(/^Stop: /).waitFor({ state: "detached" });
    await phone.audit("notifications");
    assert.equal((await tray.pushes()).length, 1);

    await tray.tap(test);
    await phone.page.getByRole("heading", { level: 1, name: "Today" }).waitFor();
  });

  it("snoozes and stops a ringing alarm with the app closed", async () => {
    const { host } = world;
    await phone.page.close();
    await host.run("ask", "wake me in 2 seconds");
    const alarm = await tray.receive();
    assert.deepEqual(alarm.actions, ["Stop", "Snooze"]);
    assert.deepEqual([alarm.requireInteraction, alarm.urgency], [true, "high"]);
    assert.equal((await alerts())[0].priority, "ring");
    await tray.tap(alarm, "Snooze");
    assert.deepEqual(await alerts(), []);
    assert.match(await host.run("ask", "cancel the alarm"), /^Cancelled/);

    await host.run("ask", "wake me in 2 seconds");
    await tray.tap(await tray.receive(), "Stop");
    assert.deepEqual(await alerts(), []);
    assert.deepEqual(await tray.shown(), []);
  });

  it("says so when Stop does not reach the host, and lets it be tried again", async () => {
    const { host } = world;
    await ring("tea");
    const timer = await tray.receive();
    await host.stop();
    await tray.tap(timer, "Stop").finally(() => host.start());
    const [again] = await tray.shown();
    assert.equal(again.title, timer.title);
    assert.match(again.body, /can’t be reached/);
    assert.equal((await alerts()).length, 1);
    await tray.tap(again, "Stop");
    assert.deepEqual(await alerts(), []);
  });

  it("follows a subscription that the browser replaces, or one with another home's key", async () => {
    await tray.replaceSubscription();
    await ring("rice");
    await tray.tap(await tray.receive(), "Stop");

    const { endpoint, key } = tray.subscription;
    tray.subscription.key = key.toReversed();
    const told = tray.context.waitForEvent("response", (it) => it.request().method() === "PUT");
    await reopen("more");
    await told;
    assert.notEqual(tray.subscription.endpoint, endpoint);
    await phone.tap("Send a test");
    await tray.tap(await tray.receive());
  });

  it("sends a person's reminder to their phones only, and closes it once it is stopped", async () => {
    const owner = world.phone;
    ownersTray = await Tray.of(owner, service);
    await ownersTray.context.grantPermissions(["notifications"]);
    await owner.visit("more");
    await owner.tap("Notifications");
    await isOn(owner, true);

    await phone.ask("remind me in 2 seconds to stretch");
    assert.match(JSON.stringify(await tray.receive()), /stretch/);
    await owner.sees("For Member");
    await owner.tap(/^Stop: /);
    await until(async () => (await tray.shown()).length === 0);

    await ring("pasta");
    assert.match((await ownersTray.receive()).title, /pasta/i);
    await tray.tap(await tray.receive(), "Stop");
    await until(async () => (await ownersTray.shown()).length === 0);
    assert.equal((await ownersTray.pushes()).length, 1);
  });

  it("tries again after a 500, and turns them off after a 410 or when asked", async (test) => {
    const owner = world.phone;
    test.after(phone.close);
    const before = (await tray.pushes()).length;
    const statuses = async () => (await tray.pushes()).slice(before).map(({ status }) => status);
    await tray.answerWith(500, 201, 410);
    await ring("soup");
    await tray.tap(await tray.receive(), "Stop");
    await ring("toast");
    await until(async () => (await statuses()).length === 3);
    assert.deepEqual(await statuses(), [500, 201, 410]);
    assert.match((await tray.pushes()).at(-1).text, /toast/i);
    await phone.tap(/^Stop: /);
    await phone.visit("more");
    await phone.sees("They have stopped");
    await isOn(phone, false);

    await phone.tap("Notifications");
    await isOn(phone, true);
    const { endpoint } = ownersTray.subscription;
    const ownersPushes = async () => (await (await fetch(endpoint)).json()).length;
    await owner.tap("Notifications");
    await isOn(owner, false);
    assert.equal(ownersTray.subscription, null);
    const sent = await ownersPushes();
    await ring("jam");
    await tray.tap(await tray.receive(), "Stop");
    assert.equal(await ownersPushes(), sent);
  });

  it("says why a phone can't have them", async (test) => {
    const { browser, host } = world;
    const blocked = await Phone.paired(browser, host, "Hall phone", "member", { permissions: [] });
    test.after(blocked.close);
    await blocked.page.context().grantPermissions([]);
    await blocked.visit("more");
    await blocked.sees("They are blocked");
    await blocked.audit("notifications-blocked");

    await blocked.page.addInitScript(() => (navigator.standalone = false));
    await blocked.page.reload();
    await blocked.sees("add Jarvis to the home screen first");
    assert.equal(await blocked.control("Notifications").count(), 0);

    const secure = await new Host(["--tls"], resolve("untrusted-home")).start();
    test.after(() => secure.stop());
    const untrusting = await Phone.open(browser, "about:blank");
    test.after(untrusting.close);
    // As a person does, on the browser's warning.
    await untrusting.page.goto((await secure.json("pair")).url).catch(() => null);
    await untrusting.page.locator("#details-button").click();
    await untrusting.page.locator("#proceed-link").click();
    await untrusting.pair("New phone");
    await untrusting.visit("more");
    await untrusting.sees("must trust the home’s certificate");
  });
};

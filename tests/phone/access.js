import assert from "node:assert/strict";
import { resolve } from "node:path";
import { it } from "node:test";

import { Host } from "./host.js";
import { Phone } from "./phone.js";

export default (world) => {
  it("pairs a member from a pasted link, shows it less, and turns it away once revoked", async (test) => {
    const { phone, browser, host } = world;
    const { url } = await host.json("pair", "--role", "member");
    const guest = await Phone.open(browser, host.url);
    test.after(guest.close);
    await guest.type("Or paste the link", url.slice(0, -5));
    await guest.audit("welcome");
    await guest.tap("Pair this phone");
    await guest.sees("not a whole pairing link");
    await guest.type("Or paste the link", url);
    await guest.pair("Guest phone");

    await guest.tap("Devices");
    await guest.tap("Turn on Hallway Light");
    await guest.control("Turn off Hallway Light").waitFor();
    assert.equal(await guest.control("Add devices").count(), 0);
    await guest.tap("More");
    await guest.control(/^Pantry/).waitFor();
    assert.equal(await guest.control(/^(Settings|History|Phones and keys)/).count(), 0);
    const asking = guest.page.waitForRequest("**/api/v1/devices*");
    await guest.tap("Devices");
    const { authorization } = await (await asking).allHeaders();
    await guest.visit("settings");
    await guest.sees("This phone is a member");

    await host.run("pair", "key", "Backup script");
    await phone.visit("clients");
    await phone.sees("Backup script");
    await phone.audit("clients");
    await phone.tap("Revoke Guest phone");
    await phone.finish("Revoke");
    await guest.sees("This phone was unpaired");
    assert.equal(
      (await fetch(`${host.url}/api/v1/devices`, { headers: { authorization } })).status,
      401,
    );

    await guest.page.goto(url);
    await guest.sees("Give this phone a name");
    assert.equal(new URL(guest.page.url()).hash, "");
    await guest.tap("Pair this phone");
    await guest.page
      .getByRole("alert")
      .getByText(/used|expired/)
      .waitFor();
  });

  it("guides the install of the home's certificate after pairing over HTTPS", async (test) => {
    const host = await new Host(["--tls"], resolve("secure-home")).start();
    test.after(() => host.stop());
    const { url, authority } = await host.json("pair");
    const phone = await Phone.open(world.browser, url, { ignoreHTTPSErrors: true });
    test.after(phone.close);
    await phone.pair("New phone");
    await phone.field("Steps for").selectOption("iPhone or iPad");
    await phone.sees("Certificate Trust Settings");
    const digits = (text) => text.replace(/[ :]/g, "").toLowerCase();
    assert.equal(digits(await phone.page.locator(".fingerprint").textContent()), digits(authority));
    await phone.audit("certificate");
  });

  it("can be added to the home screen", async () => {
    const session = await world.phone.page.context().newCDPSession(world.phone.page);
    const { errors, data } = await session.send("Page.getAppManifest");
    assert.deepEqual(errors, []);
    for (const { src, type } of JSON.parse(data).icons) {
      assert.equal((await fetch(world.host.url + src)).headers.get("content-type"), type);
    }
  });
};

import assert from "node:assert/strict";
import { resolve } from "node:path";
import { it } from "node:test";

import { Host } from "./host.js";
import { Phone } from "./phone.js";

const screenOf = (phone) => new URL(phone.page.url()).hash;

/** A home of the test's own, which also has its own limit on tries at pairing. */
async function newHome(test, name, options) {
  const host = await new Host(options, resolve(name)).start();
  test.after(() => host.stop());
  return host;
}

async function phonesOf(host) {
  const clients = await host.json("pair", "list");
  return clients.map(({ name, person, role }) => [name, person, role]);
}

export default (world) => {
  it("says what a pasted link makes, pairs once though answers are lost, and knows a used link", async (test) => {
    const host = await newHome(test, "pasting-home");
    const { url } = await host.json("pair", "--role", "member", "--person", "Member");
    const phone = await Phone.open(world.browser, host.url);
    test.after(phone.close);
    await phone.sees("Ask an owner of this home for an invitation");
    await phone.type("Or paste the link", url.slice(0, -5));
    await phone.audit("welcome");
    await phone.tap("Continue");
    await phone.sees("not a whole pairing link");
    await phone.lag();
    await phone.lose("POST /pair/preview", { times: 3 });
    await phone.type("Or paste the link", url);
    await phone.tap("Try again");
    await phone.sees("This phone will be Member’s, as a member");
    assert.equal(await phone.field("Your name").count(), 0);

    await phone.lose("POST /pair", { answer: true, times: 3 });
    await phone.tap("Pair this phone");
    await phone.sees("can’t be reached");
    await phone.doubleTap("Pair this phone");
    await phone.page.getByRole("navigation").waitFor();
    assert.equal(screenOf(phone), "#talk");
    assert.deepEqual(await phonesOf(host), [["Browser", "Member", "member"]]);

    await phone.page.goto(url);
    await phone.sees("This link is used or too old");
    assert.equal(screenOf(phone), "");
    await phone.tap("Keep things as they are");
    await phone.tap("More");
    await phone.tap("Unpair this phone");
    await phone.tap("Unpair");
    await phone.sees("This phone was unpaired");
    await phone.page.goto(url);
    await phone.sees("This link is used or too old");
    assert.equal(await phone.control("Pair this phone").count(), 0);
    assert.deepEqual(await phonesOf(host), []);
  });

  it("asks the first owner's name, and warns before a link demotes them", async (test) => {
    const host = await newHome(test, "demoting-home");
    const phone = await Phone.open(world.browser, (await host.json("pair")).url);
    test.after(phone.close);
    await phone.sees("This phone will be an owner’s");
    await phone.type("Your name", "Owner");
    await phone.audit("pairing");
    await phone.pair("First phone");
    assert.equal(screenOf(phone), "#first-run");

    const { url } = await host.json("pair", "--role", "child", "--person", "Child");
    await phone.page.goto(url);
    await phone.sees("It is Owner’s, as an owner");
    await phone.sees("This phone will be Child’s, as a child");
    await phone.sees("No other phone is an owner’s");
    await phone.audit("demotion");
    await phone.tap("Keep things as they are");
    await phone.tap("More");
    await phone.sees("Belongs to Owner");
    assert.deepEqual(await phonesOf(host), [["First phone", "Owner", "owner"]]);

    await phone.page.goto(url);
    await phone.pair("Handed down");
    assert.deepEqual(await phonesOf(host), [["Handed down", "Child", "child"]]);
  });

  it("guides the install of the certificate, and gives the home-screen app a link", async (test) => {
    const host = await newHome(test, "secure-home", ["--tls"]);
    const { url, authority } = await host.json("pair", "--person", "Owner");
    const phone = await Phone.open(world.browser, url, { ignoreHTTPSErrors: true });
    test.after(phone.close);
    await phone.pair("iPhone");
    await phone.field("Steps for").selectOption("iPhone or iPad");
    await phone.sees("Certificate Trust Settings");
    const digits = (text) => text.replace(/[ :]/g, "").toLowerCase();
    assert.equal(digits(await phone.page.locator(".fingerprint").textContent()), digits(authority));
    await phone.audit("certificate");

    await phone.tap("Get a link for it");
    const link = await phone.field("Link").inputValue();
    const copy = await Phone.open(world.browser, link, { ignoreHTTPSErrors: true });
    test.after(copy.close);
    await copy.pair("iPhone");
    await phone.sees("Owner’s phone has joined");
    assert.deepEqual(await phonesOf(host), [
      ["iPhone", "Owner", "owner"],
      ["iPhone 2", "Owner", "owner"],
    ]);
    await phone.tap("Done");
    await phone.page.waitForURL(/#first-run$/);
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

import assert from "node:assert/strict";
import { after, describe, it } from "node:test";

import { Phone } from "./phone.js";

const group = (phone, name) => phone.page.getByRole("group", { name, exact: true });
const choose = (phone, role) => phone.page.getByRole("radio", { name: role }).check();
const rowsOfMore = (phone) => phone.page.locator("main .flow .flow .title").allInnerTexts();

/** Asks the host with a phone's own token, as no screen would. */
async function apiOf(phone, host) {
  const token = await phone.page.evaluate(
    async () => (await import("/js/host/session.js")).credential().token,
  );
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  return (method, route, body) =>
    fetch(`${host.url}/api/v1${route}`, { method, headers, body: JSON.stringify(body) });
}

/** The invitation that the host gave, and the modules that are drawn, with a margin of 4. */
async function givenAndDrawn(phone, response) {
  const sealed = [response.request().postDataJSON().id, await response.json()];
  return phone.page.evaluate(async ([id, envelope]) => {
    const { unseal } = await import("/js/host/crypto.js");
    const { credential } = await import("/js/host/session.js");
    const svg = document.querySelector(".qr");
    const { x: edge, width } = svg.viewBox.baseVal;
    const middles = Array.from({ length: width }, (_, index) => edge + index + 0.5);
    const drawn = middles.map((y) =>
      middles.map((x) => Number(svg.firstChild.isPointInFill(new DOMPoint(x, y)))).join(""),
    );
    return [await unseal(credential(), "answer", envelope, id), drawn];
  }, sealed);
}

export default (world) =>
  describe("people", () => {
    const others = {};
    const clients = () => world.host.json("pair", "list");
    const client = async (wanted) => (await clients()).find(({ name }) => name === wanted);
    after(() => Promise.all(Object.values(others).map((phone) => phone.close())));

    it("invites a child by a code, and says when their phone has joined", async () => {
      const { phone, browser } = world;
      await phone.visit("more");
      await phone.audit("more");
      await phone.tap(/^People/);
      await phone.tap("Invite someone");
      await phone.type("Their name", "owner");
      await phone.tap("Make an invitation");
      await phone.sees("Owner is here already");
      await phone.type("Their name", "Child");
      await choose(phone, /^Child/);
      await phone.audit("invite");
      await phone.lag();
      await phone.lose("POST /invitations", { answer: true });
      const answering = phone.page.waitForResponse("**/invitations");
      await phone.doubleTap("Make an invitation");
      await phone.sees(/works once, for [45]:\d\d more/);
      await phone.page.getByRole("dialog", { name: "Invite someone" }).waitFor({ state: "hidden" });
      assert.equal(await phone.page.locator("dialog").count(), 1);
      await phone.audit("invitation");

      const [{ link, code }, drawn] = await givenAndDrawn(phone, await answering);
      const margin = Array(4).fill("0".repeat(code.length + 8));
      assert.deepEqual(drawn, [...margin, ...code.map((row) => `0000${row}0000`), ...margin]);
      await phone.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
      await phone.tap("Copy the link");
      await phone.sees("Copied");
      assert.equal(await phone.page.evaluate(() => navigator.clipboard.readText()), link);

      others.child = await Phone.open(browser, link);
      await others.child.sees("This phone will be Child’s, as a child");
      await others.child.pair("iPhone");
      await phone.sees("Child’s phone has joined");
      await group(phone, "Child").getByText("iPhone").waitFor();
      assert.equal(await phone.page.locator("dialog").count(), 0);
      await phone.lag(false);
    });

    it("refuses a child's phone at the routes", async () => {
      const { child } = others;
      await child.tap("More");
      await child.audit("more-child");
      assert.deepEqual(await rowsOfMore(child), ["Rooms", "Pantry", "My settings"]);
      const api = await apiOf(child, world.host);
      assert.ok((await api("POST", "/devices/lock.front_door/actions", { action: "lock" })).ok);
      for (const [method, route, body] of [
        ["GET", "/people"],
        ["GET", "/history"],
        ["GET", "/checks"],
        ["POST", "/backups", {}],
        ["POST", "/phrases", { phrase: "abracadabra", means: "unlock the front door" }],
        ["PATCH", "/people/Child", { role: "owner" }],
        ["PATCH", `/clients/${(await client("iPhone")).id}`, { person: "Owner" }],
        ["POST", "/devices/lock.front_door/actions", { action: "unlock" }],
      ])
        assert.equal((await api(method, route, body)).status, 403, route);
      const inviting = child.page.evaluate(async () => {
        const { sendSealed } = await import("/js/host/api.js");
        await sendSealed("/invitations", { person: "Child", role: "child" });
      });
      await assert.rejects(inviting, /Only an owner/);
      const turn = await api("POST", "/turns", { text: "unlock the front door" });
      assert.match((await turn.json()).reply, /Only an owner or a member/);
      assert.equal((await world.host.state("Front Door")).state, "locked");
    });

    it("changes a role on the open phone, and takes it back", async () => {
      const [{ phone }, { child }] = [world, others];
      await phone.tap(/^Child/);
      await phone.audit("person");
      await choose(phone, /^Owner/);
      await phone.lose("PATCH /people", { times: 3 });
      await phone.tap("Save");
      await phone.sees("can’t be reached");
      await phone.finish("Save");
      await child.tap(/^People/);
      await group(child, "Owner").getByText("Kitchen phone").waitFor();
      await phone.undo();
      await child.sees("For owners");
      assert.equal((await client("iPhone")).role, "child");
    });

    it("lists a phone that is nobody's with its role, and lets an owner name it and its person", async () => {
      const { phone, host, browser } = world;
      others.member = await Phone.open(browser, (await host.json("pair", "--role", "member")).url);
      await others.member.pair("iPhone");
      await others.member.tap("More");
      await others.member.control(/^Pantry/).waitFor();
      assert.deepEqual(await rowsOfMore(others.member), ["Rooms", "Pantry"]);
      await host.run("pair", "key", "Backup script");
      await phone.sees("Backup script");
      await phone.sees("Whose are these?");
      await phone.audit("people");

      await phone.tap(/^iPhone 2 Member Paired: Today.*Last used: Today/);
      await phone.type("Name", "Old iPhone");
      await phone.field("Whose it is").selectOption("Someone new…");
      await phone.type("Their name", "Member");
      await phone.audit("phone");
      await phone.finish("Save");
      await group(phone, "Member").getByText("Old iPhone").waitFor();
      await others.member.sees("Old iPhone");
      await others.member.sees("Belongs to Member");
      await others.member.control(/^My settings/).waitFor();
      assert.equal((await client("Old iPhone")).role, "member");
    });

    it("gives a member a link for a second copy, and a new one when it runs out", async () => {
      const { member } = others;
      await member.tap(/^Set up this phone/);
      await member.field("Steps for").selectOption("iPhone or iPad");
      await member.tap("Get a link for it");
      const first = await member.field("Link").inputValue();
      await member.page.clock.setSystemTime(Date.now() + 301_000);
      await member.sees("This invitation has run out");
      await member.tap("Make a new one");
      const link = await member.field("Link").inputValue();
      assert.notEqual(link, first);
      others.copy = await Phone.open(world.browser, link);
      await others.copy.pair("Home screen");
      await member.sees("Member’s phone has joined");
      assert.equal((await client("Home screen")).person, "Member");
    });

    it("adds a phone for someone, and withdraws the invitation with them", async () => {
      const { phone, host } = world;
      await phone.tap(/^Child/);
      await phone.tap("Add a phone");
      await phone.sees("That phone will be Child’s, as a child");
      const owner = await apiOf(phone, host);
      assert.equal((await owner("DELETE", "/people/Child")).status, 200);
      await phone.sees("Child has been removed");
      await others.child.sees("This phone was unpaired");
    });

    it("removes a phone, a person and a key, each after asking", async () => {
      const [{ phone, host }, { member, copy }] = [world, others];
      const api = await apiOf(member, host);
      await phone.tap(/^Home screen/);
      await phone.doubleTap("Remove this phone");
      assert.ok(await client("Home screen"));
      if (!(await phone.control("Remove").isVisible())) await phone.tap("Remove this phone");
      await phone.finish("Remove");
      await copy.sees("This phone was unpaired");
      assert.equal((await api("GET", "/me")).status, 200);

      await phone.tap(/^Member/);
      await phone.tap("Remove Member");
      await phone.lose("DELETE /people", { answer: true });
      await phone.finish("Remove");
      await member.sees("This phone was unpaired");
      assert.equal((await api("GET", "/me")).status, 401);

      await phone.tap("Revoke Backup script");
      await phone.finish("Revoke");
      await phone.seesNo("Keys for scripts");
      assert.deepEqual(
        (await clients()).map(({ name }) => name),
        ["Kitchen phone"],
      );
    });
  });

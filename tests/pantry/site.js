// Run by releases.rs, with the folder of a registry's pages and the markup that `rogue` is full of.

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";

import { Phone, launch } from "../phone/phone.js";

const [folder, markup] = process.argv.slice(2);
const root = `${pathToFileURL(folder)}/`;
const browser = await launch();
try {
  const phone = await Phone.open(browser, `${root}index.html`);
  const { page } = phone;
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  const find = async (words) => {
    await phone.type("Search the packages", words);
    return page.locator(".shelf h2:visible").allTextContents();
  };
  await phone.audit("catalogue");
  assert.deepEqual(await find("zebra"), []);
  assert.deepEqual(await find(""), ["greeter", "rogue"]);
  assert.deepEqual(await find("please wave Sémaphores"), ["greeter"]);

  await page.getByRole("link", { name: "greeter" }).tap();
  for (const text of ["Night flags", "Keep its own data", "wave the semaphore", "Bright"])
    await phone.sees(text);
  await phone.sees("jarvis pantry install greeter --registry village");
  await page.getByText("First add this registry").tap();
  await phone.sees("registry add village https://git.example.com/village.git --owner ed25519:");
  await phone.audit("catalogue-package");

  for (const file of ["index.html", "package-rogue.html"]) {
    await page.goto(root + file);
    await phone.sees(markup);
    assert.equal(await page.locator("body :is(img, script, [href^=javascript i])").count(), 0);
  }
  const outside = requests.filter((url) => !url.startsWith(root));
  assert.deepEqual([...outside, ...Phone.faults], []);
} finally {
  await browser.close();
}

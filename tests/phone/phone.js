// A phone-sized Chromium, and what a person does with it.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import axe from "axe-core";
import { chromium } from "playwright-core";

import { TIMEOUT_MS } from "./hardware.js";

const SCREENSHOTS = process.env.JARVIS_TEST_SCREENSHOTS;

export function launch() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => [
    join(folder, "chromium"),
    join(folder, "chromium-browser"),
  ]);
  const executablePath = process.env.JARVIS_TEST_CHROMIUM ?? candidates.find(existsSync);
  assert.ok(executablePath, "no Chromium: run scripts/test, or set JARVIS_TEST_CHROMIUM");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-audio-capture=${process.env.JARVIS_TEST_SPEECH}%noloop`,
  ];
  return chromium.launch({ executablePath, args });
}

/** The app takes a tap that follows one of these at once for half of a double tap. */
function noteTaps() {
  const note = ({ target }) => {
    if (target.closest("[data-once], .toast button"))
      window.rested = new Promise((resolve) => setTimeout(resolve, 550));
  };
  addEventListener("click", note, { capture: true });
}

export class Phone {
  /** Uncaught errors, and whatever the content security policy blocked. */
  static faults = [];

  static async open(browser, url, options) {
    const phone = new Phone();
    const context = await browser.newContext({
      viewport: { width: 390, height: 800 },
      deviceScaleFactor: SCREENSHOTS ? 2 : 1,
      isMobile: true,
      hasTouch: true,
      locale: "en-US",
      reducedMotion: "reduce",
      ...options,
    });
    context.setDefaultTimeout(TIMEOUT_MS);
    await context.addInitScript(noteTaps);
    phone.page = await context.newPage();
    phone.page.on("pageerror", (error) => Phone.faults.push(error.stack));
    phone.page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) Phone.faults.push(message.text());
    });
    await phone.page.goto(url);
    return phone;
  }

  /** Its person is called after its role, unless they are named. The rest is for its browser. */
  static async paired(browser, host, name, role = "owner", { person, ...options } = {}) {
    person ??= role.charAt(0).toUpperCase() + role.slice(1);
    const { url } = await host.json("pair", "--role", role, "--person", person);
    const phone = await Phone.open(browser, url, options);
    await phone.pair(name);
    await phone.visit("talk");
    return phone;
  }

  async pair(name) {
    await this.type("Name of this phone", name);
    await this.tap("Pair this phone");
    await this.page.getByRole("navigation").waitFor();
  }

  /** From now on, each request takes 600 ms longer. With `false`, no more. */
  async lag(isOn = true) {
    await this.#meddle();
    this.#delay = isOn ? 600 : 0;
  }

  /**
   * Loses the next `times` requests like "POST /cards": on their way there, or with `answer`,
   * after the host has done them.
   */
  async lose(line, { answer = false, times = 1 } = {}) {
    await this.#meddle();
    this.#losses.push({ line, answer, times });
  }

  #delay = 0;
  #losses = [];
  #meddling;

  #meddle() {
    const isRequest = ({ pathname }) => /^\/api\/v1\/(?!events)/.test(pathname);
    return (this.#meddling ??= this.page.route(isRequest, async (route) => {
      const path = route.request().url().split("/api/v1")[1];
      const isMeant = ({ line, times }) =>
        times > 0 && `${route.request().method()} ${path}`.startsWith(line);
      const loss = this.#losses.find(isMeant);
      if (loss) loss.times--;
      await new Promise((resolve) => setTimeout(resolve, this.#delay));
      // The page may have closed meanwhile.
      if (loss?.answer) await route.fetch().catch(() => null);
      await (loss ? route.abort() : route.continue()).catch(() => null);
    }));
  }

  /** Twice on one spot, whatever has come to be there by the second time. */
  async doubleTap(name, pause = 150) {
    await this.press(this.control(name), { trial: true });
    const { x, y, width, height } = await this.control(name).boundingBox();
    await this.page.touchscreen.tap(x + width / 2, y + height / 2);
    await this.page.waitForTimeout(pause);
    await this.page.touchscreen.tap(x + width / 2, y + height / 2);
  }

  /** No sooner after the last tap than a person who meant it. */
  async press(locator, options) {
    await this.page.evaluate(() => window.rested).catch(() => null);
    await locator.tap(options);
  }

  undo = () => this.press(this.page.locator("#toasts").getByRole("button", { name: "Undo" }));

  /** Opens a screen by its address. */
  async visit(screen) {
    await this.page.evaluate(async (hash) => {
      if (location.hash === hash) return;
      location.hash = hash;
      await new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
    }, `#${screen}`);
  }

  /** A button or a link, in the sheet if one is open. A string is its whole name. */
  control(name) {
    const within = this.page.locator("dialog[open], #app").last();
    const named = (role) => within.getByRole(role, { name, exact: true });
    return named("button").or(named("link")).or(named("switch"));
  }

  tap = (name) => this.press(this.control(name));
  field = (label) => this.page.getByLabel(label, { exact: true });
  type = (label, text) => this.field(label).fill(text);
  sees = (text) => this.page.getByText(text).filter({ visible: true }).first().waitFor();
  seesNo = (text) => this.page.getByText(text).first().waitFor({ state: "hidden" });

  /** Taps the button that ends a sheet, and waits until it has. */
  async finish(name) {
    await this.tap(name);
    await this.page.locator("dialog").first().waitFor({ state: "detached" });
  }

  async ask(text) {
    await this.visit("talk");
    await this.type("Message", text);
    await this.tap("Send");
    return this.reply();
  }

  async reply() {
    return this.page.locator(".theirs:not([aria-busy], :has(~ .theirs))").textContent();
  }

  /** What is on the screen must fit it, need no terminal, and pass axe-core in light and in dark. */
  async audit(name) {
    const { page } = this;
    await page.locator(".skeleton").first().waitFor({ state: "detached" });
    if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
    const overflows = (parts) => parts.some((part) => part.scrollWidth > part.clientWidth);
    assert.ok(
      !(await page.locator("html, .page, dialog").evaluateAll(overflows)),
      `${name} is too wide`,
    );

    const text = await page.locator("#app:has(nav), dialog, #toasts").allInnerTexts();
    assert.doesNotMatch(text.join("\n"), /\bjarvis [a-z]{3}|\b[A-Z]{2,}_[A-Z]{2,}/, name);

    const checks = { dark: { runOnly: ["color-contrast"] }, light: {} };
    for (const [colorScheme, options] of Object.entries(checks)) {
      await page.emulateMedia({ colorScheme });
      if (SCREENSHOTS) {
        const path = join(SCREENSHOTS, `${name}-${colorScheme}.png`);
        await page.screenshot({ path });
      }
      const violations = await page.evaluate(async (options) => {
        const { violations } = await window.axe.run({
          ...options,
          preload: false,
          resultTypes: ["violations"],
        });
        return violations.map(({ id, impact, nodes }) => [
          id,
          impact,
          ...nodes.map(({ html }) => html),
        ]);
      }, options);
      assert.deepEqual(violations, [], `${name}, ${colorScheme}: ${JSON.stringify(violations)}`);
    }
  }

  close = () => this.page.context().close();
}

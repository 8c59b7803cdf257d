// What headless Chromium lacks for notifications: a push service, and a finger on the lock screen.

import { Simulator, until } from "./hardware.js";

const call = async (method, url, body) =>
  (await fetch(url, { method, body: JSON.stringify(body) })).json();

export async function startPushService() {
  const simulator = new Simulator("push_service.py", []);
  return { url: await simulator.line(), stop: () => simulator.stop() };
}

/** A phone's link to the push service, and its notifications. */
export class Tray {
  /** What the browser holds, and the home's key that it was made with. */
  subscription = null;
  #read = 0;

  static async of(phone, service) {
    const tray = Object.assign(new Tray(), { service, context: phone.page.context() });
    tray.origin = new URL(phone.page.url()).origin;
    await tray.context.exposeFunction("pushService", async (verb, key) => {
      if (verb === "subscribe" && !tray.subscription) await tray.subscribe(key);
      if (verb === "unsubscribe") tray.subscription = null;
      return tray.subscription;
    });
    await tray.context.addInitScript(standIn);
    await phone.page.evaluate(standIn);

    // It outlasts the app's page.
    tray.devtools = await tray.context.newCDPSession(await tray.context.newPage());
    tray.devtools.on("ServiceWorker.workerRegistrationUpdated", ({ registrations }) => {
      tray.registrationId ??= registrations[0]?.registrationId;
    });
    await tray.devtools.send("ServiceWorker.enable");
    await until(() => tray.registrationId && tray.context.serviceWorkers().length);
    await phone.page.bringToFront();
    return tray;
  }

  async subscribe(key) {
    const body = { key: Buffer.from(key).toString("base64url") };
    this.subscription = { ...(await call("POST", `${this.service.url}/subscriptions`, body)), key };
    this.#read = 0;
  }

  pushes = () => call("GET", this.subscription.endpoint);
  answerWith = (...statuses) => call("PUT", this.subscription.endpoint, statuses);

  /** Hands the next push that the service accepts to the service worker. Gives its notification. */
  async receive() {
    const accepted = async () => (await this.pushes()).filter(({ status }) => status === 201);
    const { text, urgency } = await until(async () => (await accepted())[this.#read]);
    this.#read++;
    const { origin, registrationId } = this;
    await this.devtools.send("ServiceWorker.deliverPushMessage", {
      origin,
      registrationId,
      data: text,
    });
    const isIt = ({ timestamp }) => timestamp === JSON.parse(text).raised;
    return { ...(await until(async () => (await this.shown()).find(isIt))), urgency };
  }

  #inWorker = (work, given) => this.context.serviceWorkers().at(-1).evaluate(work, given);

  shown = () =>
    this.#inWorker(async () =>
      (await self.registration.getNotifications()).map((it) => ({
        title: it.title,
        body: it.body,
        tag: it.tag,
        timestamp: it.timestamp,
        requireInteraction: it.requireInteraction,
        actions: it.actions.map(({ title }) => title),
      })),
    );

  /** On the button of that name, or on the notification itself. Waits until the worker is done. */
  tap = ({ tag }, name) =>
    this.#inWorker(
      async ([tag, name]) => {
        const [notification] = await self.registration.getNotifications({ tag });
        const action = name ? notification.actions.find(({ title }) => title === name).action : "";
        const event = new self.NotificationEvent("notificationclick", { notification, action });
        const work = new Promise((resolve) => (event.waitUntil = resolve));
        self.dispatchEvent(event);
        // Only a real finger lets a worker bring a page to the front.
        await work.catch((error) => error.name === "InvalidAccessError" || Promise.reject(error));
      },
      [tag, name],
    );

  /** As a browser does now and then, with no page open. */
  async replaceSubscription() {
    await this.subscribe(this.subscription.key);
    await this.#inWorker(async ({ endpoint, keys }) => {
      self.PushManager.prototype.subscribe = async () => ({ toJSON: () => ({ endpoint, keys }) });
      const event = new self.ExtendableEvent("pushsubscriptionchange");
      const work = new Promise((resolve) => (event.waitUntil = resolve));
      self.dispatchEvent(event);
      await work;
    }, this.subscription);
  }
}

function standIn() {
  if (!window.PushManager) return;
  const dressed = (held) =>
    held && {
      endpoint: held.endpoint,
      options: { applicationServerKey: new Uint8Array(held.key).buffer },
      toJSON: () => ({ endpoint: held.endpoint, expirationTime: null, keys: held.keys }),
      unsubscribe: () => window.pushService("unsubscribe"),
    };
  PushManager.prototype.getSubscription = async () => dressed(await window.pushService("get"));
  PushManager.prototype.subscribe = async ({ applicationServerKey }) =>
    dressed(await window.pushService("subscribe", [...applicationServerKey]));
}

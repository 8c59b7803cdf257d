// What every screen needs to know of the home. It is kept, for when the host is away.

import { get } from "./api.js";
import { emit, on } from "./events.js";
import { become, credential } from "./session.js";
import * as storage from "./storage.js";

/** @type {Pick<Api.Me, "rooms" | "room" | "setting_names"> & { zone?: string }} */
let known = { rooms: [], room: null, setting_names: {} };

export const home = () => known;

/** Emits `standing` when this phone's role, person or time zone has changed. */
export async function followHome() {
  const kept = /** @type {Api.Me | undefined} */ (await storage.read("home"));
  if (kept) known = kept;
  else await refresh();
  const news = /** @type {const} */ ([
    "hello",
    "clients-changed",
    "home-changed",
    "devices-changed",
    "packages-changed",
  ]);
  for (const kind of news) on(kind, refresh);
}

let latest = 0;

async function refresh() {
  const turn = ++latest;
  const me = /** @type {Api.Me | null} */ (await get("/me").catch(() => null));
  if (!me || turn !== latest) return;
  const standing = () => {
    const { role, person } = credential().client;
    return JSON.stringify([role, person ?? null, known.zone]);
  };
  const before = standing();
  known = me;
  await become(me.client);
  await storage.write("home", me);
  if (standing() !== before) emit("standing");
  emit("home-known");
}

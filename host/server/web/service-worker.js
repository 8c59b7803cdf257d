// Lets the app open while the host is away. It keeps the app's own files, and nothing from the API.

/// <reference path="./notification-worker.js" />
/* global importScripts */
importScripts("/notification-worker.js");

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const CACHE = "app-1";
const APP_FILE = /^\/($|js\/|css\/|icons\/|manifest\.webmanifest$)/;
const TIMEOUT_MS = 3000;

// Decided once for each page load, so that a host that is away costs one wait and not one a file.
let isHostAway = false;

worker.addEventListener("install", () => void worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

// The first page loaded its files before this worker existed, so it sends their addresses.
worker.addEventListener("message", (event) => {
  const paths = /** @type {string[]} */ (event.data).filter((path) => APP_FILE.test(path));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(paths)));
});

worker.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (event.request.method === "GET" && APP_FILE.test(pathname)) {
    event.respondWith(respond(pathname, event.request.mode === "navigate"));
  }
});

/**
 * @param {string} path
 * @param {boolean} isPage
 */
async function respond(path, isPage) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(path);
  if (kept && isHostAway && !isPage) return kept;

  const signal = kept && isPage ? AbortSignal.timeout(TIMEOUT_MS) : undefined;
  const fresh = await fetch(path, { signal }).catch(() => Response.error());
  if (isPage) isHostAway = !fresh.ok;
  if (!fresh.ok) return kept ?? fresh;
  await cache.put(path, fresh.clone());
  return fresh;
}

// What the packages show this person, kept current.

import { get, isAway } from "../host/api.js";
import { on } from "../host/events.js";
import { room } from "../host/preferences.js";
import { explain } from "../ui/format.js";

/**
 * @typedef {object} Board
 * @property {Api.PackageCards[]} packages
 * @property {unknown} [failure] Why there is nothing to show.
 * @property {(name?: string) => Promise<void>} reload One package, or all.
 */

const NEWS = /** @type {const} */ ([
  "hello",
  "packages-changed",
  "settings-changed",
  "home-changed",
]);
const PATIENCE_ALONE_MS = 45_000;
const RETRY_MS = 3000;
// "Tomorrow" goes stale with no event.
const STALE_MS = 300_000;

let hostIsAheadBy = 0;

/** The phone's own clock may be wrong. */
export const hostNow = () => Date.now() + hostIsAheadBy;

/**
 * @param {AbortSignal} signal
 * @param {(board: Board) => void} draw
 * @param {string} [only] The one package that matters.
 */
export function followBoard(signal, draw, only = "") {
  /** @type {Map<string, { turn: number, shown?: Api.PackageCards }>} */
  const known = new Map();
  /** @type {Map<string, boolean>} What is being loaded, and whether there has been news since. */
  const loading = new Map();
  let turns = 0;
  let isDrawn = false;

  /** @param {string} name */
  async function load(name) {
    const turn = ++turns;
    const query = new URLSearchParams({
      ...(name && { package: name }),
      ...(room() && { room: room() }),
    });
    /** @type {Api.Board} */
    const board = await get(`/cards?${query}`, name ? PATIENCE_ALONE_MS : undefined);
    hostIsAheadBy = board.now - Date.now();
    const fresh = new Map(board.packages.map((shown) => [shown.package, shown]));
    for (const each of name ? [name] : new Set([...known.keys(), ...fresh.keys()])) {
      const [shown, old] = [fresh.get(each), known.get(each)];
      // Answers can cross.
      if (old && old.turn > turn) continue;
      const isSlow = !name && shown?.error?.code === "slow";
      if (!isSlow) known.set(each, { turn, shown });
      else if (!old?.shown) known.set(each, { turn: 0, shown });
      if (isSlow) void reload(each);
    }
    show();
  }

  function show() {
    isDrawn = true;
    const packages = [...known.values()].flatMap(({ shown }) => shown ?? []);
    if (!signal.aborted) draw({ packages, reload });
  }

  /**
   * @param {string} name
   * @param {unknown} failure
   */
  function fail(name, failure) {
    if (isAway(failure)) setTimeout(() => reload(name), RETRY_MS);
    if (signal.aborted || (isDrawn && isAway(failure))) return;
    if (!name || !isDrawn) return draw({ packages: [], failure, reload });
    const error = { code: "failed", message: explain(failure) };
    known.set(name, { turn: 0, shown: { package: name, cards: [], error } });
    show();
  }

  async function reload(name = only) {
    if (only && name !== only) return;
    const isUnderWay = loading.has(name);
    loading.set(name, true);
    if (isUnderWay) return;
    while (loading.get(name) && !signal.aborted) {
      loading.set(name, false);
      await load(name).catch((failure) => fail(name, failure));
    }
    loading.delete(name);
  }

  on("cards-changed", (event) => reload(event.package), signal);
  for (const kind of NEWS) on(kind, () => reload(), signal);
  const ageing = setInterval(() => reload(), STALE_MS);
  signal.addEventListener("abort", () => clearInterval(ageing));
  void reload();
}

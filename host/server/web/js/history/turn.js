// One turn in full, with what could be taught from it.

import { get, path } from "../host/api.js";
import { h } from "../ui/dom.js";
import { dotted, moment } from "../ui/format.js";
import { live } from "../ui/live.js";
import { plain } from "../ui/plain.js";
import { sheet } from "../ui/sheet.js";
import { teaching } from "./teach.js";
import { called, heardIn, isTeachable, whoAsked, why } from "./words.js";

/** Each lesson is tried before it is offered. */
const LESSONS_WITHIN_MS = 60_000;

/** @type {(name: string, ...lines: string[]) => HTMLElement} */
const fact = (name, ...lines) =>
  h(
    "div",
    {},
    h("dt", {}, name),
    lines.map((line) => h("dd", {}, line)),
  );

/** @param {Api.TurnRecord} turn */
export function showTurn(turn) {
  const { id, at, room, person, via, tier, reply, calls, outcome, ms } = turn;
  const isMiss = outcome === "missed";
  /** @type {() => Promise<[Api.Commands, Api.Devices, Api.Lessons]>} */
  const load = () =>
    Promise.all([
      get("/commands"),
      get("/devices?states=false"),
      isMiss && isTeachable(turn)
        ? get(path`/history/${String(id)}/lessons`, LESSONS_WITHIN_MS)
        : { lessons: [] },
    ]);

  void sheet(isMiss ? "Not understood" : "What happened", (close, signal) => {
    /** @param {[Api.Commands, Api.Devices, Api.Lessons]} known */
    function draw([{ commands }, { devices }, { lessons }]) {
      const deeds = (isMiss ? [] : calls).map((call) => called(call, commands, devices));
      const shown = devices.filter(({ hidden }) => !hidden);
      const took = ms > 0 && `took ${Math.max(ms / 1000, 0.1).toFixed(1)} s`;
      return [
        h(
          "dl",
          { class: "card padded stack tight" },
          fact(tier === "tap" ? "Pressed" : "Heard", heardIn(turn)),
          reply && fact("Answered", plain(reply)),
          fact("Why", why(turn)),
          deeds.map((lines) => fact(outcome === "done" ? "Did" : "Tried", ...lines)),
          fact("Who", dotted(whoAsked(turn), person && via, (person ?? via) && room)),
          fact("When", dotted(moment(at), took)),
        ),
        isTeachable(turn) && teaching(turn.heard, lessons, shown, close),
      ];
    }
    return live({ signal, follows: [], load, draw }).element;
  });
}

import { agent, cancelButton, check, command, due, initialize, message, param } from "jarvis";
import { alerts, clock, http, schedule, settings, speech, storage, values } from "jarvis";
import { enabled } from "jarvis:plugin/packages";

import "./trips";

initialize(() => values.replace("stop", ["Market Square"]));

function fetchStops() {
  const query = { town: "St Ives", key: settings.sealed("API_KEY") };
  const answer = http.get(`${settings.require("SERVER_URL")}/stops`, { query });
  return Object.entries(answer.json<Record<string, string[]>>());
}

check(() => message("stops-found", { count: fetchStops().length }));

agent("stops", () => {
  const stops = fetchStops();
  values.replace(
    "stop",
    stops.map(([value, names]) => ({ value, names })),
  );
  return `Stops: ${stops.length}.`;
});

export const nextBus = command("next_bus", {
  description: "Says when the next bus leaves.",
  effect: "reads",
  parameters: { stop: param.text("Where the user gets on.").ask("which-stop") },
  run: ({ stop }) => ({
    kind: "success",
    message: message("next", { stop, minutes: 1 }),
    metadata: stop,
    buttons: [{ label: message("later"), action: "later" }, cancelButton()],
  }),
  act: (_, { previous }) => message("next", { stop: String(previous?.metadata), minutes: 1200 }),
  preRoute: ({ text }) => (text === "omnibus omnibus" ? { stop: "the depot" } : undefined),
});

export const watchBus = command("watch_bus", {
  description: "Says when the bus is near.",
  parameters: { wait: param.seconds() },
  run({ wait }, { room }) {
    const count = storage.update("watches", 0, (count) => count + 1);
    const at = new Date(clock.now().getTime() + wait * 1000);
    schedule.set({ id: "watch", at, room, payload: { route: 12 } });
    return { message: message("watching", { count }), undo: "watch" };
  },
  undo: (job) => (schedule.cancel(String(job)) ? message("unwatched") : ""),
});

due(({ room, payload }) => {
  const text = message("coming", payload as { route: number });
  alerts.show("bus", text);
  speech.say(text, room);
});

command("read_ticket", {
  description: "Uses what is loaded late, and a bare binding.",
  async run() {
    const { PLACE } = await import("./ticket");
    await new Promise((resolve) => setTimeout(resolve, 1));
    const day = clock.local(clock.resolve("2027-03-28T12:00:00")).date;
    const isInstalled = enabled().some(({ name }: { name: string }) => name === "buses");
    return `${PLACE}, ${day}, ${5 / 2}, ${isInstalled}`;
  },
});

command("draw_seat", {
  description: "Gives another number each time.",
  run: () => String(Math.random()),
});

command("break_down", {
  description: "Fails.",
  run() {
    console.log("checking the engine");
    throw new RangeError("the gasket blew");
  },
});

export const planTrip = command("plan_trip", {
  description: "Has many types of parameter.",
  parameters: {
    by: param.choice(["bus", "night bus"]),
    seats: param.integer().default(1),
    when: param.when().optional(),
    days: param.weekdays().optional(),
    via: param.list().optional(),
    full: param.percent().optional(),
    back: param.boolean().default(false),
  },
  run({ by, seats, when, days, via, full, back }) {
    // @ts-expect-error The arguments have the types of the schema.
    by satisfies "tram";
    const data = [seats, when?.last, days, via, full, back];
    return { message: `By ${by}, for ${seats.toFixed()}.`, data };
  },
});

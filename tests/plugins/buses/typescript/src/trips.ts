import { type Control, alerts, cards, clock, context, message, storage } from "jarvis";

/** When each trip starts, by its stop. */
type Trips = Record<string, number>;

const all = () => storage.get<Trips>("trips") ?? {};

function keep(stop: string, at: number | undefined) {
  storage.update("trips", {}, (trips) => ({ ...trips, [stop]: at }));
}

cards({
  show() {
    const { person } = context.current();
    const controls: Control[] = [
      { label: message("remind"), action: "remind" },
      { label: message("gone"), action: "remove", style: "check" },
    ];
    const add: Control = {
      label: message("add"),
      action: "add",
      style: "primary",
      icon: "add",
      fields: [
        { key: "stop", label: message("where") },
        { key: "minutes", label: message("minutes"), kind: "number", required: false },
      ],
    };
    const title = person ? message("trips-of", { person }) : message("trips");
    const trips = Object.entries(all());
    const items = trips.map(([id, at]) => ({ id, title: id, due: new Date(at), controls }));
    return [{ id: "trips", title, note: message("no-trips"), items, controls: [add] }];
  },

  press({ item: stop = "", action, values }) {
    const { person, role } = context.current();
    if (action === "add") {
      const minutes = Number(values.minutes ?? 10);
      if (minutes < 0) return { kind: "error", message: message("too-soon") };
      keep(String(values.stop), clock.now().getTime() + minutes * 60_000);
      return message("added", { role });
    }
    if (action === "remind") {
      const buttons = [{ label: message("gone"), action: "remove" }];
      alerts.show(stop, message("leave", { stop }), { person, buttons });
      return message("reminded");
    }
    const undo = [stop, all()[stop]];
    keep(stop, undefined);
    return { message: message("removed", { stop }), undo };
  },

  undo(note) {
    const [stop, at] = note as [string, number];
    keep(stop, at);
    return message("restored", { stop });
  },
});

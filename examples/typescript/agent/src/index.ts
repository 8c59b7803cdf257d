import { agent, alerts, clock, message, settings } from "jarvis";

agent("bins", () => {
  const weekday = settings.require("BIN_DAY");
  if (clock.local().weekday === weekday) {
    const expires = clock.resolve(`${clock.today()}T23:59:59`);
    alerts.show("bins", message("tonight"), { expires });
  }
  return message("bin-day", { day: message("jarvis-weekday", { weekday }) });
});

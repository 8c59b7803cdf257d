from datetime import datetime, time, timedelta

from jarvis import agent, alerts, clock, message, settings


@agent("bins")
def bins() -> str:
    day, today = settings.require("BIN_DAY"), clock.today()
    if f"{today:%a}".lower() == day:
        midnight = clock.resolve(datetime.combine(today + timedelta(days=1), time()))
        alerts.show("bins", message("tonight"), expires=midnight)
    return message("bin-day", day=message("jarvis-weekday", weekday=day))

from datetime import datetime, timedelta

from jarvis import (
    Button,
    Card,
    Control,
    Field,
    Item,
    Press,
    Response,
    alerts,
    cards,
    clock,
    context,
    message,
    storage,
)


def keep(stop: str, at: str | None) -> None:
    def change(trips: dict[str, str]) -> dict[str, str]:
        return {stop: at for stop, at in (trips | {stop: at}).items() if at}

    storage.update("trips", dict[str, str](), change)


@cards
def board() -> list[Card]:
    person = context.current().person
    controls = [Control(message("remind"), "remind"), Control(message("gone"), "remove", "check")]
    fields = [
        Field("stop", message("where")),
        Field("minutes", message("minutes"), "number", required=False),
    ]
    add = Control(message("add"), "add", "primary", icon="add", fields=fields)
    title = message("trips-of", person=person) if person else message("trips")
    items = [
        Item(stop, stop, due=datetime.fromisoformat(at), controls=controls)
        for stop, at in storage.get("trips", {}).items()
    ]
    return [Card("trips", title, note=message("no-trips"), items=items, controls=[add])]


@board.press
def pressed(press: Press) -> Response | str:
    stop, origin = press.item or "", context.current()
    if press.action == "add":
        if (minutes := press.values.get("minutes", 10)) < 0:
            return Response(message("too-soon"), "error")
        keep(press.values["stop"], (clock.now() + timedelta(minutes=minutes)).isoformat())
        return message("added", role=origin.role)
    if press.action == "remind":
        buttons = [Button(message("gone"), "remove")]
        alerts.show(stop, message("leave", stop=stop), person=origin.person, buttons=buttons)
        return message("reminded")
    undo = [stop, storage.get("trips", {}).get(stop)]
    keep(stop, None)
    return Response(message("removed", stop=stop), undo=undo)


@board.undo
def restore(note: list[str]) -> str:
    stop, at = note
    keep(stop, at)
    return message("restored", stop=stop)

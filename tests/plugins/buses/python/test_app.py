from datetime import datetime, timedelta

import pytest
from app import first_stops, next_bus, plan_trip, refresh_stops, try_settings, watch_bus
from jarvis import ALERT, PluginError, Request, clock, command, context, due, storage
from jarvis.testing import FakeHost


def test_a_question_and_then_buttons() -> None:
    host = FakeHost()
    assert host.run(next_bus, stop=" ").message == "From which stop?"
    assert host.run(next_bus, stop="Quay").message == "The bus leaves Quay in a minute."
    assert host.act(next_bus, "later").message == "The bus leaves Quay in 1200 minutes."
    assert host.act(next_bus, "cancel").message == "Cancelled."


def test_arguments_are_read_leniently_and_wrong_ones_are_asked_for() -> None:
    host = FakeHost()
    given = {"seats": "2", "when": "2027-03-27/2027-03-28", "days": "Monday", "via": "Quay"}
    response = host.run(plan_trip, by="Night_Bus", full=0, back="true", **given)
    assert response.data == [2, "2027-03-28", ["mon"], ["Quay"], 0, True]
    assert host.run(plan_trip, by="tram").options == ["bus", "night bus"]
    for name, wrong in {
        "seats": 1.5,
        "when": "soon",
        "days": ["x"],
        "full": 101,
        "back": 2,
    }.items():
        response = host.run(plan_trip, by="bus", **{name: wrong})
        assert (response.kind, response.message) == ("question", f"That won't work. Which {name}?")


def test_a_job_comes_due_unless_it_is_undone() -> None:
    host = FakeHost()
    host.run(watch_bus, wait=60)
    assert host.undo(watch_bus).message == "The watch is off."
    assert host.run(watch_bus, wait=120).message == "Watch number 2 is set."
    host.advance(timedelta(seconds=119))
    assert host.spoken == []
    host.advance(timedelta(seconds=1))
    assert host.spoken == [host.alerts["bus"]] == ["The 12 is coming."]


def test_values_come_from_a_service_with_a_sealed_key() -> None:
    host = FakeHost()
    first_stops()
    assert host.values == {"stop": {"Market Square": []}}
    host.settings["SERVER_URL"] = "https://buses.example"
    with pytest.raises(PluginError, match="API_KEY has no value"):
        refresh_stops()
    host.sealed["API_KEY"] = "sesame"
    host.answer_http("https://buses.example/stops?town=St%20Ives&key=sesame", {"s7": ["Quay"]})
    refresh_stops()
    assert host.values == {"stop": {"s7": ["Quay"]}}
    for body, status, said in [("{}", 401, "check its key"), ("<html>", 200, "not be understood")]:
        host.answer_http("https://buses.example/", body, status)
        with pytest.raises(PluginError, match=said):
            refresh_stops()


def test_the_clock_has_a_zone_and_stored_values_expire() -> None:
    host = FakeHost(zone="Europe/London")
    assert clock.resolve(datetime(2027, 3, 28, 1, 30)).isoformat() == "2027-03-28T02:30:00+01:00"
    assert clock.resolve(datetime(2027, 10, 31, 1, 30)).isoformat() == "2027-10-31T01:30:00+01:00"
    storage.set("fare", 0, timedelta(minutes=1))
    assert (storage.get("fare"), storage.keys("f")) == (0, ["fare"])
    host.advance(timedelta(minutes=1))
    assert (storage.get("fare"), storage.keys()) == (None, [])


def test_a_card_is_pressed_and_that_is_undone_once() -> None:
    host = FakeHost()
    host.role = "child"
    assert host.press("trips", "add", stop="Quay", minutes=5).message == "Added by child."
    [trip] = host.show()[0].items
    assert trip.due == clock.now() + timedelta(minutes=5)
    with pytest.raises(PluginError, match="That bus has left"):
        host.press("trips", "add", stop="Pier", minutes=-1)
    assert host.press("trips", "remove", "Quay").message == "The trip to Quay is off."
    with pytest.raises(PluginError, match="no longer there"):
        host.press("trips", "remove", "Quay")
    assert host.undo_press().message == "The trip to Quay is back."
    assert host.show()[0].items == [trip]
    with pytest.raises(AssertionError, match="no `undo` note"):
        host.undo_press()


def test_an_alert_is_for_one_person_and_its_button_dismisses_it() -> None:
    host = FakeHost()
    host.person = "Member"
    assert host.show()[0].title == "Trips of Member"
    host.press("trips", "add", stop="Quay")
    host.press("trips", "remind", "Quay")
    host.person = "Guest"
    assert host.alerts == {}
    with pytest.raises(PluginError, match="no longer there"):
        host.press(ALERT, "remove", "Quay")
    host.person = "Member"
    assert host.alerts == {"Quay": "Leave for Quay."}
    host.press(ALERT, "remove", "Quay")
    assert (host.alerts, host.show()[0].items) == ({}, [])


def test_the_origin_follows_the_request_and_the_job() -> None:
    host, seen = FakeHost(), []
    host.person, host.role = "Owner", "owner"

    @command
    def look() -> str:
        """Notes the origin."""
        seen.append(context.current())
        return ""

    due(lambda job, late: seen.append(context.current()))
    host.run(look, Request(room="Hall"))
    host.run(watch_bus, Request(room="Porch"), wait=1)
    host.advance(timedelta(seconds=1))
    assert [(one.door, one.room, one.role) for one in [*seen, context.current()]] == [
        ("voice", "Hall", "owner"),
        ("schedule", "Porch", None),
        ("voice", None, "owner"),
    ]


def test_the_check_asks_the_service() -> None:
    host = FakeHost()
    host.settings["SERVER_URL"], host.sealed["API_KEY"] = "https://buses.example", "sesame"
    host.answer_http("https://buses.example/stops", {"s7": ["Quay"]})
    assert try_settings() == "The service has one stop."

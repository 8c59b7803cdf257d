"""Write a Jarvis plugin in Python.

Each capability is a module: `from jarvis import alerts, clock, context, http, log, schedule,
settings, speech, storage, values`. `jarvis.testing` has the fake host.
"""

from ._cards import ALERT, Card, Cards, Control, Field, Item, Press, cards
from ._host import Ask, PluginError, message
from ._parameters import Area, Color, Devices, NumberOrName, NumericText, Percent, Weekdays, When
from ._plugin import Command, Job, agent, check, command, due, initialize
from ._turn import Button, Previous, Request, Response

__all__ = [
    "ALERT",
    "Area",
    "Ask",
    "Button",
    "Card",
    "Cards",
    "Color",
    "Command",
    "Control",
    "Devices",
    "Field",
    "Item",
    "Job",
    "NumberOrName",
    "NumericText",
    "Percent",
    "PluginError",
    "Press",
    "Previous",
    "Request",
    "Response",
    "Weekdays",
    "When",
    "agent",
    "cards",
    "check",
    "command",
    "due",
    "initialize",
    "message",
]

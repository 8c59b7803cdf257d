"""Write a Jarvis plugin in Python.

Each capability is a module: `from jarvis import alerts, clock, http, log, schedule, settings,
speech, storage, values`. `jarvis.testing` has the fake host.
"""

from ._host import Ask, PluginError, message
from ._parameters import Area, Color, Devices, NumberOrName, NumericText, Percent, Weekdays, When
from ._plugin import Command, Job, agent, command, due, initialize
from ._turn import Button, Previous, Request, Response

__all__ = [
    "Area",
    "Ask",
    "Button",
    "Color",
    "Command",
    "Devices",
    "Job",
    "NumberOrName",
    "NumericText",
    "Percent",
    "PluginError",
    "Previous",
    "Request",
    "Response",
    "Weekdays",
    "When",
    "agent",
    "command",
    "due",
    "initialize",
    "message",
]

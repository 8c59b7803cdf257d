"""What a text parameter can be, such as a town's stops or a library's albums."""

from collections.abc import Iterable, Mapping
from types import SimpleNamespace as Record

from ._host import call


def replace(name: str, entries: Iterable[str] | Mapping[str, str | Iterable[str]]) -> None:
    """Replaces the list that serves the parameters of this name.

    Give the values, or a mapping from each value that the command receives to what people call it.
    """
    named = entries.items() if isinstance(entries, Mapping) else ((value, ()) for value in entries)
    records = [
        Record(value=value, names=[names] if isinstance(names, str) else list(names), extra="")
        for value, names in named
    ]
    call("values.replace", name, records)

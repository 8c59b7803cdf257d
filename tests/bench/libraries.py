"""Figures from inside the process: the sandbox, the language model and the Pantry."""

from figures import Beside, Figure, at_most, keeps, within
from programs import LANGUAGE_MODEL, Programs, model


def sandbox(programs: Programs) -> list[Figure]:
    [took] = programs.run("calls")
    bare = Beside("bare wasmtime", took["bare"])
    return [
        within("A sandboxed call, fresh instance", took["sandboxed"], "µs", bare, 3),
        Figure("Starting the engine and a first call, cached code", took["first"], "µs"),
    ]


def language_model(programs: Programs) -> list[Figure]:
    [found] = programs.run("time_decoding", model(LANGUAGE_MODEL))
    free, new = (
        Beside("unconstrained", found["free"]),
        Beside("added, with the reply", found["second_turn_new"]),
    )
    return [
        keeps("LLM decoding under the grammar", found["constrained"], "tokens/s", free, 0.85),
        within("A second turn prefills", found["second_turn_read"], "tokens", new, 1),
        Figure("LLM prefill", found["prefill"], "tokens/s"),
    ]


def pantry(programs: Programs) -> list[Figure]:
    [took] = programs.run("time_pantry")
    return [
        at_most(f"Searching {took['packages']:,} packages", took["search"], "ms", 100),
        Figure("Their first fetch", took["first_fetch"] / 1000, "s"),
        Figure("A refresh after one more", took["refresh"], "ms"),
        Figure("Git objects in that refresh", took["refresh_objects"], ""),
    ]

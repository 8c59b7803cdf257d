from jarvis import command, message


@command
def say_hello(name: str | None = None) -> str:
    """Greets someone.

    Args:
        name: Who to greet.
    """
    return message("hello", name=name) if name else message("hello-world")

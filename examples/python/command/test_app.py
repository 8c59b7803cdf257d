from app import say_hello
from jarvis.testing import FakeHost


def test_greets_by_name() -> None:
    assert FakeHost().run(say_hello, name="Grandma").message == "Hello, Grandma!"

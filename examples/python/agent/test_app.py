from datetime import datetime, timedelta

from app import bins
from jarvis.testing import FakeHost


def test_the_alert_lasts_for_bin_day() -> None:
    host = FakeHost()
    host.settings["BIN_DAY"] = "tue"
    host.now = datetime(2027, 3, 2, 18)
    bins()
    assert host.alerts == {"bins": "The bins go out tonight."}

    host.advance(timedelta(days=1))
    bins()
    assert host.alerts == {}

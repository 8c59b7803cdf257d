"""HTTP and HTTPS. Needs a `network` rule such as `https://api.example.com`.

A secret from `settings.sealed` may be the `bearer`, or be anywhere in the query, headers or body.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from types import SimpleNamespace as Record
from typing import Any
from urllib.parse import quote, urlencode

from ._host import PluginError, call, from_json, message, require, to_json

require("http")

_FAILURES = {
    401: ("jarvis-service-refused", "needs-setup"),
    403: ("jarvis-service-refused", "needs-setup"),
    404: ("jarvis-service-not-found", "not-found"),
    410: ("jarvis-service-not-found", "not-found"),
    429: ("jarvis-service-busy", "limit"),
}


@dataclass(frozen=True)
class Response:
    status: int
    #: By their names in lower case.
    headers: dict[str, str]
    body: bytes

    def ok(self) -> "Response":
        """Makes any status outside 200 to 299 an error that the user can understand."""
        if not 200 <= self.status < 300:
            sentence, code = _FAILURES.get(self.status, ("jarvis-service-failed", "failed"))
            raise PluginError(message(sentence, status=self.status), code)
        return self

    def text(self) -> str:
        return self.body.decode("utf-8-sig", "replace")

    def json(self) -> Any:
        """An error status fails here too, so that an error page is never taken for data."""
        try:
            return from_json(self.ok().text())
        except ValueError as error:
            call("log.write", "warn", f"The answer is not JSON: {error}")
            raise PluginError(message("jarvis-service-unreadable")) from error


def request(
    method: str,
    url: str,
    *,
    query: Mapping[str, object] | None = None,
    headers: Mapping[str, str] | None = None,
    bearer: str | None = None,
    json: Any = None,
    form: Mapping[str, object] | None = None,
    body: bytes | str = b"",
    timeout: timedelta | None = None,
) -> Response:
    """Follows redirects. Any status is a response: see `Response.ok`."""
    sent = {"authorization": f"Bearer {bearer}"} if bearer else {}
    if query:
        url += ("&" if "?" in url else "?") + _encode(query)
    if json is not None:
        body, sent["content-type"] = to_json(json), "application/json"
    elif form is not None:
        body, sent["content-type"] = _encode(form), "application/x-www-form-urlencoded"
    sent |= {name.lower(): value for name, value in (headers or {}).items()}
    record = Record(
        method=method,
        url=url,
        headers=list(sent.items()),
        body=body.encode() if isinstance(body, str) else body,
        timeout_ms=None if timeout is None else timeout // timedelta(milliseconds=1),
        extra="",
    )
    answer = call("http.send", record)
    return Response(answer.status, {k.lower(): v for k, v in answer.headers}, answer.body)


def _encode(fields: Mapping[str, object]) -> str:
    return urlencode({k: v for k, v in fields.items() if v is not None}, quote_via=quote)


get = partial(request, "GET")
post = partial(request, "POST")
put = partial(request, "PUT")
delete = partial(request, "DELETE")

"""Django OAuth Toolkit on loopback, with one user who is always signed in and always agrees.

Arguments: a database file, the client's redirect address, and `standard` or `awkward`. It prints
its own address.
"""

import json
import sys
from collections.abc import Callable
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, make_server

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import include, path

urlpatterns: list[Any] = []


def model(name: str) -> Any:
    return apps.get_model(name).objects


def signed_in(respond: Callable[[Any], HttpResponse]) -> Callable[[Any], HttpResponse]:
    def middleware(request: Any) -> HttpResponse:
        request.user = model("auth.User").get()
        return respond(request)

    return middleware


class Awkward:
    """Takes the secret only in the body, and gives a refresh token only with consent, as Google
    does: the first time, or when the client asks for the page again."""

    def __init__(self, respond: Callable[[Any], HttpResponse]) -> None:
        self.respond = respond
        self.has_just_consented = True
        self.refreshes = 0

    def __call__(self, request: Any) -> HttpResponse:
        if request.path == "/refreshes":
            return JsonResponse(self.refreshes, safe=False)
        if request.path != "/o/token/":
            self.has_just_consented |= request.GET.get("prompt") == "consent"
            return self.respond(request)
        if "Authorization" in request.headers or "client_secret" not in request.POST:
            return JsonResponse({"error": "invalid_request"}, status=400)
        response = self.respond(request)
        if response.status_code != 200:
            return response
        tokens = json.loads(response.content)
        if not self.has_just_consented:
            del tokens["refresh_token"]
        self.has_just_consented = False
        self.refreshes += request.POST["grant_type"] == "refresh_token"
        return JsonResponse(tokens)


def generation(request: HttpRequest) -> HttpResponse:
    """For a good token, how many have been issued up to it."""
    from oauth2_provider.oauth2_backends import get_oauthlib_core

    is_good, checked = get_oauthlib_core().verify_request(request, scopes=["calendar"])
    return HttpResponse(checked.access_token.pk) if is_good else HttpResponse("refused", status=401)


def withdraw(_: HttpRequest) -> HttpResponse:
    model("oauth2_provider.RefreshToken").all().delete()
    return HttpResponse()


class Quiet(WSGIRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


def main(database: str, redirect_uri: str, manner: str) -> None:
    is_awkward = manner == "awkward"
    settings.configure(
        SECRET_KEY="only for this test",
        ALLOWED_HOSTS=["127.0.0.1"],
        ROOT_URLCONF=__name__,
        MIDDLEWARE=[f"{__name__}.signed_in"] + [f"{__name__}.Awkward"] * is_awkward,
        INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes", "oauth2_provider"],
        MIGRATION_MODULES={"auth": None, "contenttypes": None, "oauth2_provider": None},
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": database}},
        PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
        OAUTH2_PROVIDER={
            "PKCE_REQUIRED": True,
            "ROTATE_REFRESH_TOKEN": not is_awkward,
            "ACCESS_TOKEN_EXPIRE_SECONDS": 6,
            "SCOPES": {"calendar": "Calendar", "mail": "Mail"},
        },
    )
    django.setup()
    call_command("migrate", run_syncdb=True, verbosity=0)
    model("auth.User").create(username="user")
    model("oauth2_provider.Application").create(
        client_id="jarvis",
        client_secret="the app's secret",
        client_type="confidential",
        authorization_grant_type="authorization-code",
        redirect_uris=redirect_uri,
        skip_authorization=True,
    )
    urlpatterns.append(path("o/", include("oauth2_provider.urls")))
    urlpatterns.extend([path("generation", generation), path("withdraw", withdraw)])
    with make_server("127.0.0.1", 0, get_wsgi_application(), handler_class=Quiet) as server:
        print(f"http://127.0.0.1:{server.server_port}", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main(*sys.argv[1:])

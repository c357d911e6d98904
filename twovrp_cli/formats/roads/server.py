"""An OSRM server that the user names."""

import http.client
import json
import re
import time
import urllib.request
from collections.abc import Sequence
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit

from twovrp_cli.formats import limits
from twovrp_cli.formats.roads.network import Network, Point, Report, TooBigError
from twovrp_cli.model.errors import InputError

TIMEOUT = 20.0  # seconds of silence
PAUSES = (0.3, 1.0, 2.0)  # seconds before each further try
_TOO_LONG = (413, 414, 431)
_PASSING = (408, 429, 500, 502, 503, 504)
_THIS_MACHINE = re.compile(r"localhost|127(?:\.[0-9]+){3}|::1")


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Customers' positions go to the server that the user named, and to no other."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class Server(Network):
    page = 100  # what osrm-routed allows unless it is told otherwise

    def __init__(self, url: str, report: Report | None) -> None:
        try:
            parts = urlsplit(url)
            is_plain = parts.hostname and parts.port != 0 and not (parts.query or parts.fragment or parts.username)
        except ValueError:
            is_plain = False
        if not is_plain or not url.isascii() or re.search(r"\s", url):
            raise InputError("--roads: needs a server's plain address, such as http://localhost:5000")
        super().__init__(url.rstrip("/"), report)
        proxies: dict[str, str] | None = {} if _THIS_MACHINE.fullmatch(parts.hostname or "") else None
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler(proxies), _NoRedirects)

    def table(self, points: Sequence[Point], sources: range, destinations: range) -> Any:
        ends = f"sources={';'.join(map(str, sources))}&destinations={';'.join(map(str, destinations))}"
        return self._ask("table", points, f"annotations=duration,distance&{ends}")

    def route(self, origin: Point, destination: Point) -> Any:
        return self._ask("route", (origin, destination), "overview=full&geometries=geojson")

    def _ask(self, service: str, points: Sequence[Point], query: str) -> Any:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        status, body = self._get(f"{self.name}/{service}/v1/driving/{places}?{query}&generate_hints=false")
        try:
            answer = json.loads(body)
            code, message = answer["code"], answer.get("message", "")
        except (ValueError, KeyError, TypeError, RecursionError):
            code = None
        if service == "table" and (code == "TooBig" or status in _TOO_LONG):
            raise TooBigError
        if code is None:
            what = "is a redirect; give the server's own address" if 300 <= status < 400 else "is not in OSRM's format"
            raise InputError(f"{self.name}: its answer, with the HTTP status {status}, {what}")
        if code != "Ok":
            raise self.refusal(code, message, points)
        return answer

    def _get(self, url: str) -> tuple[int, bytes]:
        request = urllib.request.Request(url, headers={"User-Agent": "twovrp"})
        for pause in (0, *PAUSES):
            time.sleep(pause)
            try:
                with self._open(request) as reply:
                    if reply.status not in _PASSING:
                        return reply.status, _body(reply)
                    problem = f"the HTTP status {reply.status}"
            except (OSError, http.client.HTTPException) as error:
                cause = getattr(error, "reason", error)
                problem = getattr(cause, "strerror", None) or str(cause) or type(cause).__name__
        raise InputError(f"{self.name}: no answer in {len(PAUSES) + 1} tries ({problem}); is OSRM running there?")

    def _open(self, request: urllib.request.Request) -> Any:
        """OSRM says what is wrong in the body of a reply with an error's status."""
        try:
            return self._opener.open(request, timeout=TIMEOUT)
        except HTTPError as reply:
            return reply


def _body(reply: Any) -> bytes:
    body = reply.read(limits.FILE_BYTES)
    if getattr(reply, "length", None) and len(body) < limits.FILE_BYTES:
        raise ConnectionError("the answer was cut short")
    return body

"""One question to an OSRM server: the request, its further tries, and the answers kept from earlier runs."""

import hashlib
import json
import os
import re
import time
import zlib
from contextlib import suppress
from email.utils import parsedate_to_datetime
from functools import cache
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import OpenerDirector, ProxyHandler, Request, build_opener

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Option, Phrase, quote
from emvrp.roads.address import Address
from emvrp.roads.router import Answer, NoSegmentError, TooBigError

TIMEOUT_SECONDS = 15
PAUSES = (0.5, 1.5)  # before each further try, unless the server asks for longer
LONGEST_PAUSE_SECONDS = 120
MOST_BYTES = 50_000_000


class Server:
    """A `Router`."""

    tile = 100  # a server's default limit is 100 sources × 100 destinations
    off_map = Phrase("off the server's map")
    may_have_ferries = True

    def __init__(self, url: str, cache: str | os.PathLike[str] | None = None) -> None:
        self.address, self.cache = Address(url), None if cache is None else Path(cache)

    @property
    def place(self) -> Phrase:
        return Phrase("OSRM at {!q}", self.address).about(Option("osrm"))

    def table(
        self, points: np.ndarray, sources: np.ndarray, destinations: np.ndarray, *, ferries: bool
    ) -> Answer:
        starts, ends = (";".join(map(str, part)) for part in (sources, destinations))
        query = f"sources={starts}&destinations={ends}&annotations=distance,duration"
        return self._ask("table", points, query if ferries else f"{query}&exclude=ferry")

    def route(self, points: np.ndarray, *, steps: bool) -> Answer:
        detail = "overview=false&steps=true" if steps else "overview=full&geometries=polyline6"
        return self._ask("route", points, f"{detail}&continue_straight=false")

    def _ask(self, service: str, points: np.ndarray, query: str) -> Answer:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        request = self.address.request(f"/{service}/v1/driving/{places}", query)
        answer = self._recall(request) or self._learn(request)
        code, message = answer["code"], str(answer.get("message", ""))
        if code == "NoSegment":
            number = re.search(r"coordinate (\d{1,9})", message)
            raise NoSegmentError(int(number[1]) if number and int(number[1]) < len(points) else None)
        if code != "Ok":
            error = TooBigError if code == "TooBig" else InputError
            raise error("server-refuses", "the server answered {}: {}", *map(self._quote, (code, message)))
        return answer

    def _quote(self, text: object) -> str:
        return quote(self.address.hide(text))

    def _file(self, request: Request) -> Path | None:
        if self.cache is None:
            return None
        return self.cache / f"{hashlib.sha256(request.full_url.encode()).hexdigest()[:32]}.osrm"

    def _recall(self, request: Request) -> Answer | None:
        """A file that is missing or damaged is only a reason to ask again."""
        with suppress(OSError, zlib.error):
            if file := self._file(request):
                return _parsed(zlib.decompress(file.read_bytes()))
        return None

    def _learn(self, request: Request) -> Answer:
        status, body = self._fetch(request)
        if status in (401, 403):
            remedy = Phrase("check the password or key in {osrm}")
            if not self.address.has_credentials:
                remedy = Phrase("give {osrm} as https://USER:PASSWORD@HOST or https://HOST?key=KEY")
            raise InputError("access-refused", "the server refuses access (HTTP {}): {}", status, remedy)
        answer = _parsed(body)
        if status in (413, 414, 431) or (answer and answer["code"] == "TooBig"):
            # Kept as well, so that the next run finds its way to the smaller requests without the server.
            answer = {"code": "TooBig", "message": f"too many points in one request (HTTP {status})"}
            body = json.dumps(answer).encode()
        if answer is None:
            raise InputError(
                "invalid-answer",
                "the answer (HTTP {}) is not OSRM's: is this the server's base address?",
                status,
            )
        if answer["code"] in ("Ok", "TooBig") and (file := self._file(request)):
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(zlib.compress(body, 1))
            except OSError as error:
                raise InputError(
                    "unwritable-file", "cannot keep its answers in {}: {}", self.cache, error.strerror
                ) from None
        return answer

    def _fetch(self, request: Request) -> tuple[int, bytes]:
        """The status and body of the answer. A failure that may pass is tried again."""
        opener, asked_for = _opener(self.address.is_local), 0.0
        for pause in (0, *PAUSES):
            time.sleep(max(pause, asked_for))
            asked_for = 0.0
            try:
                try:
                    response = opener.open(request, timeout=TIMEOUT_SECONDS)
                except HTTPError as refusal:  # OSRM explains a refusal in its body
                    response = refusal
                with response:
                    if response.status < 500 and response.status != 429:
                        return response.status, _body(response)
                    failure, asked_for = f"HTTP {response.status}", _seconds(response.headers["Retry-After"])
            except (OSError, HTTPException, ValueError) as error:
                failure = self._quote(getattr(error, "reason", error))
            if asked_for > LONGEST_PAUSE_SECONDS:
                raise InputError(
                    "server-busy",
                    "the server is busy ({}): try again in {:,.0f} minutes",
                    failure,
                    asked_for / 60,
                )
        raise InputError("no-answer", "no answer in {} tries ({})", 1 + len(PAUSES), failure)


@cache
def _opener(local: bool) -> OpenerDirector:
    """Loading the certificates takes longer than most answers do. No proxy can reach this machine."""
    return build_opener(ProxyHandler({} if local else None))


def _parsed(body: bytes) -> Answer | None:
    try:
        answer = json.loads(body)
    except (RecursionError, ValueError):
        return None
    return answer if isinstance(answer, dict) and "code" in answer else None


def _seconds(retry_after: str | None) -> float:
    """The header holds a number of seconds or a date."""
    if retry_after and retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after or "").timestamp() - time.time()
    except (OverflowError, ValueError):
        return 0.0


def _body(response: Any) -> bytes:
    """The socket's time-out is for each read, so it would not end an answer that trickles."""
    deadline, body = time.monotonic() + TIMEOUT_SECONDS, bytearray()
    while block := response.read1(1 << 16):
        body += block
        if time.monotonic() > deadline or len(body) > MOST_BYTES:
            raise TimeoutError("the answer does not end")
    if response.length:
        raise ConnectionError("the answer is cut off")
    return bytes(body)

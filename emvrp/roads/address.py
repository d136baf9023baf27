"""A server's address, which may hold a password or a key."""

from base64 import b64encode
from typing import Self
from urllib.parse import SplitResult, quote, unquote, unquote_plus, unquote_to_bytes, urlsplit
from urllib.request import Request

from emvrp.errors import InputError

HIDDEN = "***"
_LOCAL = ("localhost", "127.0.0.1", "::1")
_AS_WRITTEN = "%/:=&?~+!$,;'*()[]@"  # what needs no escaping in a path or a query


class Address(str):
    """As text it shows no credential, so it is safe in any message or output. Only `request` uses them."""

    _parts: SplitResult

    def __new__(cls, url: str) -> Self:
        if isinstance(url, cls):
            return url
        parts = _split(url)
        user, _, host = parts.netloc.rpartition("@")
        fields = (field.partition("=") for field in parts.query.split("&") if field)
        query = "&".join(f"{name}={HIDDEN}" if value.strip("=") else HIDDEN for name, _, value in fields)
        shown = parts._replace(netloc=f"{HIDDEN}@{host}" if user else host, query=query)
        address = super().__new__(cls, shown.geturl())
        address._parts = parts
        return address

    def __getnewargs__(self) -> tuple[str]:
        return (self._parts.geturl(),)

    @property
    def is_local(self) -> bool:
        return self._parts.hostname in _LOCAL

    @property
    def has_credentials(self) -> bool:
        return bool(self._parts.query) or "@" in self._parts.netloc

    def request(self, path: str, query: str) -> Request:
        parts = self._parts._replace(
            netloc=self._parts.netloc.rpartition("@")[2],
            path=quote(self._parts.path.rstrip("/"), _AS_WRITTEN) + path,
            query="&".join(filter(None, [query, quote(self._parts.query, _AS_WRITTEN)])),
        )
        request = Request(parts.geturl())
        if "@" in self._parts.netloc:  # a redirection may lead to another server
            request.add_unredirected_header("Authorization", f"Basic {self._token}")
        return request

    def hide(self, text: object) -> str:
        """Another's words, which may repeat the request, without the credentials."""
        fields = (field.partition("=") for field in self._parts.query.split("&"))
        secrets = [value if value.strip("=") else name for name, _, value in fields]
        if "@" in self._parts.netloc:
            secrets += [self._parts.username or "", self._parts.password or "", self._token]
        spellings = (str, unquote, unquote_plus, lambda secret: quote(secret, _AS_WRITTEN))
        safe = str(text)
        for secret in sorted({spell(s) for s in secrets if s for spell in spellings}, key=len, reverse=True):
            safe = safe.replace(secret, HIDDEN)
        return safe

    @property
    def _token(self) -> str:
        return b64encode(unquote_to_bytes(f"{self._parts.username}:{self._parts.password or ''}")).decode()


def _split(url: str) -> SplitResult:
    """An error does not repeat the address, since nobody can tell which part of a bad one is secret."""
    try:
        parts = urlsplit(url.strip())
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except (AttributeError, ValueError):
        valid = False
    if not valid or "#" in url or not parts.geturl().isprintable() or _may_be_cut_short(parts):
        raise InputError(
            "invalid-address",
            "{osrm} must look like http://localhost:5000, https://USER:PASSWORD@HOST or "
            "https://HOST?key=KEY; in a password or a key, write / ? # and @ as %2F %3F %23 and %40",
        )
    if parts.username == HIDDEN or parts.query.endswith(HIDDEN):
        raise InputError(
            "hidden-credentials",
            "{osrm} has {} where a result hid its password or key: give the real one",
            HIDDEN,
        )
    return parts


def _may_be_cut_short(parts: SplitResult) -> bool:
    """A / or a ? in a password makes its first part look like the host, and leaves its @ further on."""
    surely_host = parts.hostname in _LOCAL or ("." in parts.netloc and not {":", "@"} & set(parts.netloc))
    return "@" in parts.path + parts.query and not surely_host

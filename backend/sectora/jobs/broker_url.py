"""Reading the broker's URL once, so that Celery and the health check connect alike. No error repeats any of it."""

import re
import ssl
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

from sectora.errors import InputError

_MALFORMED = (
    "SECTORA_BROKER_URL should look like redis://:password@host:6379/0. "
    "In a password, write / as %2F, ? as %3F, # as %23, and [ ] as %5B %5D."
)
_VERIFY_MODES = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}


@dataclass(frozen=True)
class BrokerUrl:
    """The URL without its `ssl_` options, and those as arguments of a Redis connection. Plain Redis has none."""

    url: str = field(repr=False)
    tls: dict[str, Any] = field(repr=False)


def _tls_arguments(options: dict[str, str]) -> dict[str, Any]:
    mode = _VERIFY_MODES.get(options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_"))
    if mode is None:
        raise InputError("In SECTORA_BROKER_URL, ssl_cert_reqs should be required or none.")
    checks_name = options.get("ssl_check_hostname", "true").lower() not in ("false", "no", "0")
    return options | {"ssl_cert_reqs": mode, "ssl_check_hostname": checks_name and mode != ssl.CERT_NONE}


def parse_broker_url(text: str) -> BrokerUrl:
    """`rediss://` verifies the server's certificate and name, unless the URL says otherwise."""
    try:
        parts = urlsplit(text)
        parts.port  # noqa: B018  Reading it checks it.
    except ValueError:
        raise InputError(_MALFORMED) from None
    is_cut_short = "@" in parts.query + parts.fragment  # By a sign in the password.
    if not text.startswith(("redis://", "rediss://")) or is_cut_short or not re.fullmatch(r"/?\d*/?", parts.path):
        raise InputError(_MALFORMED)
    login, at, address = parts.netloc.rpartition("@")
    login = ":".join(quote(unquote(each), safe="", errors="surrogateescape") for each in login.split(":", 1))
    options = dict(parse_qsl(parts.query))
    tls = {name: options.pop(name) for name in list(options) if name.startswith("ssl_")}
    if tls and parts.scheme == "redis":
        raise InputError("SECTORA_BROKER_URL has ssl_ options, so it should begin with rediss://.")
    url = f"{parts.scheme}://{login}{at}{address}{parts.path}?{urlencode(options)}".removesuffix("?")
    return BrokerUrl(url, _tls_arguments(tls) if parts.scheme == "rediss" else {})

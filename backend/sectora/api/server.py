"""Listening for requests."""

import socket
import threading
import webbrowser

import uvicorn

from sectora.api.app import create_app
from sectora.api.guard import is_loopback
from sectora.errors import InputError
from sectora.jobs.service import Service
from sectora.store import accounts


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(f"Cannot serve on {host}, port {port}: {error.strerror}. Try another --port.") from None


def serve(service: Service, host: str, port: int, *, open_browser: bool) -> None:
    """Serve until interrupted. Port 0 takes any free one."""
    exposed = not is_loopback(host)
    if exposed and not accounts.exist(service.database):
        raise InputError(
            f"Serving on {host} would open your networks to others, so it needs accounts. "
            "Add one with `sectora users add NAME`."
        )
    with _listen(host, port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        url = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"
        print(f"Sectora is at {url} (Ctrl-C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        config = uvicorn.Config(
            create_app(service, exposed=exposed),
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_keep_alive=75,  # Longer than proxies and clients keep an idle connection.
            timeout_graceful_shutdown=5,
        )
        uvicorn.Server(config).run([listener])

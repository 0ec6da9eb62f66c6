"""The URLs of the broker and the database: certificates are verified, and passwords never printed."""

import secrets
import select
import socket
import socketserver
import ssl
import subprocess
import threading
import traceback
from contextlib import closing, suppress
from urllib.parse import quote

import psycopg
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from kombu.exceptions import OperationalError

from sectora.cli.installation import installation
from sectora.errors import InputError
from sectora.jobs.broker import Broker
from sectora.store.database import Database
from tests.service.processes import Redis

PASSWORD = "p/a?s#s@w:o%r[d]"
SIGNS = st.text("/?#@:%[]&=+ \\;,1é℀", min_size=1, max_size=3)


class TlsInFront(socketserver.BaseRequestHandler):
    """The tests' Redis is built without TLS, so this passes bytes to it."""

    def handle(self):
        with (
            suppress(OSError),
            self.server.tls.wrap_socket(self.request, server_side=True) as outer,
            socket.create_connection(("127.0.0.1", self.server.redis_port)) as inner,
        ):
            while True:
                source = select.select([outer, inner], [], [])[0][0]
                if not (data := source.recv(2**16)):
                    return
                (inner if source is outer else outer).sendall(data)


@pytest.fixture(scope="module")
def tls_redis(tmp_path_factory):
    """The port of a Redis whose certificate, for `localhost`, is signed by itself; and that certificate."""
    folder = tmp_path_factory.mktemp("tls")
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=localhost"
    command = ["openssl", *request.split(), "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    redis = Redis(folder, quote(PASSWORD, safe=""), ["--save", "", "--requirepass", PASSWORD])
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), TlsInFront) as front:
        front.daemon_threads, front.redis_port = True, redis.port
        front.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        front.tls.load_cert_chain(folder / "certificate.pem", folder / "key.pem")
        threading.Thread(target=front.serve_forever, daemon=True).start()
        try:
            redis.start()
            yield front.server_address[1], folder / "certificate.pem"
        finally:
            front.shutdown()
            redis.destroy()


def celery_connects(broker):
    with suppress(OperationalError), broker.celery.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        return connection.default_channel.client.ping()
    return False


@pytest.mark.parametrize(
    ("host", "options", "is_trusted"),
    [
        ("localhost", "", False),
        ("localhost", "?ssl_ca_certs={certificate}", True),
        ("127.0.0.1", "?ssl_ca_certs={certificate}", False),
        ("127.0.0.1", "?ssl_ca_certs={certificate}&ssl_check_hostname=false", True),
        ("localhost", "?ssl_cert_reqs=required", False),
        ("localhost", "?ssl_cert_reqs=none", True),
        ("localhost", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_celery_and_the_health_check_verify_a_certificate_alike(tls_redis, host, options, is_trusted):
    port, certificate = tls_redis
    url = f"rediss://:{quote(PASSWORD, safe='')}@{host}:{port}/0{options.format(certificate=certificate)}"
    with closing(Broker(url)) as broker:
        assert celery_connects(broker) == is_trusted
        assert broker.fault() is None if is_trusted else "certificate is not trusted" in broker.fault()


def celery_login(url):
    with closing(Broker(url)) as broker, broker.celery.connection_for_write() as connection:
        return connection.hostname, connection.password, connection.as_uri()


def database_login(url):
    with closing(Database(url)) as database:
        return database.engine.url.host, database.engine.url.password, str(database.engine.url)


@pytest.mark.parametrize(
    ("url", "login"),
    [("redis://:{}@127.0.0.1:1/0", celery_login), ("postgresql://user:{}@127.0.0.1:1/name", database_login)],
)
@settings(max_examples=150, derandomize=True, deadline=None)
@given(start=st.sampled_from(["Qzx", "4711"]), signs=SIGNS)
@example(start="Qzx", signs="/")
@example(start="4711", signs="/")
def test_a_password_is_read_whole_or_refused_and_never_printed(url, login, start, signs):
    password = f"{start}{signs}Wvy"
    assert login(url.format(quote(password, safe="")))[:2] == ("127.0.0.1", password)
    try:
        host, read, printed = login(url.format(password))
    except InputError as error:
        printed = "".join(traceback.format_exception(error))
    else:
        assert host == "127.0.0.1" and (read == password or "%" in signs)
    assert start not in printed and "Wvy" not in printed


def test_a_postgres_user_who_does_not_own_the_database_is_told_so(postgres, monkeypatch):
    url, user = postgres.new_database(), f"guest_{secrets.token_hex(4)}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE USER {user} PASSWORD '{postgres.password}'")
    monkeypatch.setenv("SECTORA_DATABASE_URL", url.replace("//sectora:", f"//{user}:"))
    with pytest.raises(InputError, match="must own its database"), installation(None):
        pass

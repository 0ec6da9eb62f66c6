import signal
import socket
import stat
from contextlib import closing

import pytest

from sectora.errors import InputError
from sectora.jobs.service import Service
from sectora.jobs.settings import Settings
from tests.service.expected import result_file
from tests.service.installation import embedded
from tests.service.processes import is_gone, until


def test_an_interrupted_server_leaves_no_child_and_recovers_its_studies(tmp_path, town, city):
    with embedded(tmp_path, concurrency=1, lease_s=36_000) as site:
        site.start()
        long = site.api.start(site.api.upload(city), effort="thorough")
        short = site.api.start(site.api.upload(town), effort="quick")
        until(lambda: site.api.read(f"/studies/{long}")["progress"], "the study to be under way")
        for blow in (signal.SIGKILL, signal.SIGINT):
            family = site.server.descendants()
            site.server.stop(blow)
            until(lambda family=family: all(map(is_gone, family)), "the children to end")
            site.start()
            until(lambda: f"study {long} chain 0: started" in site.server.output(), "the study to start again")
            assert site.api.read("/health")["workers"] == 1
        site.api.post(f"/studies/{long}/cancel")
        assert site.api.result(short) == result_file(town, effort="quick")
        assert "Traceback" not in site.logs()


@pytest.mark.parametrize("site", ["sqlite"], indirect=True)
def test_a_second_server_on_a_folder_leaves_the_jobs_of_the_first_alone(site, api, city, caplog):
    study = api.start(api.upload(city), effort="thorough")
    until(lambda: api.read(f"/studies/{study}")["progress"], "the study to be under way")
    settings = Settings(data=site.environment["SECTORA_DATA"], concurrency=1)
    with closing(settings.open_database()) as database, Service(settings, database).running():
        assert api.read("/health")["workers"] == 2
    assert "taken back" not in caplog.text and f"study {study} chain 0: stopped" not in site.logs()


@pytest.mark.parametrize(("host", "reason"), [("0.0.0.0", "needs accounts"), ("127.0.0.1", "port {port}")])
def test_serving_is_refused_beyond_loopback_without_accounts_and_on_a_port_in_use(tmp_path, host, reason):
    with embedded(tmp_path) as site, socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        refusal = site.run("serve", "--host", host, "--port", port, "--no-browser")
    assert refusal.returncode == 2 and reason.format(port=port) in " ".join(refusal.stderr.decode().split())


def test_the_data_is_private_whatever_its_folder_is_called(tmp_path):
    folder = tmp_path / "Año 50% ?#"
    database = Settings(data=folder).open_database()
    with database.write() as session:
        session.connection().exec_driver_sql("CREATE TABLE probe (id)")
    database.close()
    assert [path.name for path in tmp_path.rglob("*")] == [folder.name, "sectora.db"]
    assert (folder / "sectora.db").stat().st_size > 0
    assert [stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*")] == [0o700, 0o600]


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"SECTORA_CONCURRENCY": "many"}, "SECTORA_CONCURRENCY"),
        ({"SECTORA_BROKER_URL": "redis://localhost"}, "needs SECTORA_DATABASE_URL"),
        ({"SECTORA_BROKER_URL": "amqp://localhost"}, "should look like redis://"),
        ({"SECTORA_DATABASE_URL": "mysql://localhost/a"}, "not in mysql"),
        ({"SECTORA_DATABASE_URL": "nonsense"}, "should look like postgresql://"),
    ],
)
def test_a_setting_that_cannot_work_is_named(monkeypatch, variables, message):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=message):
        Settings.from_environment().open_database()

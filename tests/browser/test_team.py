"""An installation with accounts, a queue and workers of its own."""

from playwright.sync_api import expect

from tests.browser.screen import grid
from tests.service.installation import PASSWORD, distributed, embedded, running_postgres


def log_in(screen, name, password=PASSWORD):
    screen.page.get_by_label("Name").fill(name)
    screen.page.get_by_label("Password").fill(password)
    screen.button("Log in").click()


def test_a_network_is_its_owners_until_it_is_shared(visit, tmp_path):
    with embedded(tmp_path) as site:
        for name in ("planner", "operator"):
            site.run("users", "add", name, stdin=PASSWORD.encode()).check_returncode()
        site.start()
        planner, operator = visit(site), visit(site)
        planner.go()
        log_in(planner, "planner", "not the password")
        expect(planner.page.get_by_role("alert")).to_contain_text("password")
        log_in(planner, "planner")
        planner.upload("Choose a file", "grid.inp", grid())
        planner.sees("As it is today")

        operator.go(network=planner.route("network"))
        log_in(operator, "operator")
        operator.sees("This network is not here")
        planner.act("grid", "Share with the team")
        planner.button("Share").click()
        expect(planner.dialog).to_have_count(0)
        operator.page.reload()
        operator.sees("Shared by planner")
        expect(operator.button("Actions for grid")).to_have_count(0)

        planner.button("Account").click()
        planner.button("API tokens").click()
        planner.dialog.get_by_label("What it is for").fill("Nightly script")
        planner.button("Create token").click()
        script = site.client(token=planner.dialog.get_by_label("New token").inner_text())
        assert script.read("/session")["user"] == "planner"
        planner.button("Close").click()
        planner.button("Account").click()
        planner.button("Log out").click()
        planner.sees("Log in to Sectora")


def test_a_queued_study_shows_its_place_and_that_no_worker_is_alive(visit, tmp_path):
    with running_postgres() as postgres, distributed(tmp_path, postgres, workers=0) as site:
        site.start()
        network = site.api.upload(grid())
        _, second = (site.api.start(network, districts=2, effort="quick") for _ in range(2))
        screen = visit(site)
        screen.go(network=network, study=second)
        expect(screen.study).to_contain_text("Number 2 in the queue")
        expect(screen.study).to_contain_text("No worker is alive")
        site.program("sectora-worker").start()
        expect(screen.button("Download .inp")).to_be_visible()
        expect(screen.study).not_to_contain_text("No worker is alive")

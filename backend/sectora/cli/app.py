"""All the commands under one name."""

from sectora.cli import communities, export, networks, night_flows, service, studies
from sectora.cli.program import empty_app
from sectora.kinds import STUDIES

app = empty_app()
app.command()(networks.inspect)
for _kind, _study in STUDIES.items():
    app.command(_kind)(studies.command_for(_study))
for _command in (export.export, communities.communities, networks.capacity):
    app.command()(_command)
app.command("night-flows")(night_flows.command)
service.register(app)

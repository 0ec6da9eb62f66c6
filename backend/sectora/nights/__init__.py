"""Measured leakage: from loggers' exports to each district's night flow, and what it says beside the model.

`export_file` finds the readings in a file, with `layout`, `columns`, `timestamps`, `numbers` and `flow_units`.
`series` turns them into hourly means, `meters` says which districts they pass between, and `night_flows` works out the
nights. `losses` adds what needs the model: leakage, ILI and the value of the water.
"""

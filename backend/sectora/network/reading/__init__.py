"""Check a file against everything that EPANET 2.3 demands of it, repairing what has one meaning."""

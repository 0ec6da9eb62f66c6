"""The one place that calls the EPANET toolkit."""

"""The errors that a user is meant to read."""


class SectoraError(Exception):
    """A failure whose message names the cause, in words fit to show."""


class InputError(SectoraError):
    """A file or a parameter that cannot be used. The command line exits with 2."""


class NoValidDesignError(SectoraError):
    """No design keeps the rules; the message says which one binds, and where. The command line exits with 3."""

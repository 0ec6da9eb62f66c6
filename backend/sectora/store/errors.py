"""Why the store refuses a request."""

from sectora.errors import InputError


class NotFoundError(InputError):
    """It does not exist, or it is another user's and not shared. The two look alike on purpose."""


class ForbiddenError(InputError):
    """The user may see it, but not change it."""


class ConflictError(InputError):
    """It is not in a state that allows this."""


class LoginError(InputError):
    """Nobody is logged in, or the name or the password is wrong."""


class LimitError(InputError):
    """A stated limit has been reached; the same request will work later."""

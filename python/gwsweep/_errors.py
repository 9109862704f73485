class GwsweepError(Exception):
    """Any error that gwsweep raises."""


class InputError(GwsweepError, ValueError):
    """A mistake in what was given."""


class RunError(GwsweepError, RuntimeError):
    """A run that could not go on although its input was sound."""


class GwsweepWarning(UserWarning):
    """Points without a result, physics out of its range, or a fallback to the CPU."""

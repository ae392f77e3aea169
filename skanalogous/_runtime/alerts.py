"""Who the caller is, and warnings that point at the user's own line."""

import inspect
import warnings

# The packages whose frames can lie between the user's call and a check.
INTERMEDIARIES = ("skanalogous", "sklearn", "joblib", "contextlib", "functools")


def warn_user(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning from the innermost caller that is not ours or scikit-learn's."""
    frame = inspect.currentframe()
    stacklevel = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in INTERMEDIARIES:
        frame = frame.f_back
        stacklevel += 1
    warnings.warn(message, category, stacklevel=stacklevel)


def is_called_from(package: str) -> bool:
    """Whether a function of that package is among this thread's callers."""
    frame = inspect.currentframe()
    while frame and not frame.f_globals.get("__name__", "").startswith(package):
        frame = frame.f_back
    return frame is not None

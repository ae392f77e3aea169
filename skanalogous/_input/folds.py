"""Cross-validation hands over held-out rows, which can pass for something else by their shape."""

from .._checks.mistakes.squares import is_among_own_rows
from .._checks.table import Table
from .._runtime.alerts import is_called_from
from .metrics import MetricChoice

ON_ALL_ROWS = "score on the training rows: cv=[(rows, rows)], with rows = np.arange(X.shape[0])"


def is_in_cross_validation() -> bool:
    """Nothing in the arguments of `score` tells a fold from new coordinates for the same rows."""
    return is_called_from("sklearn.model_selection")


def check_fold(table: Table, metric: MetricChoice) -> None:
    """Refuse a matrix with a row for each held-out row, and a column for each training row."""
    if metric.content == "points" or table.values.ndim == 1:
        return
    n_rows, n_columns = table.values.shape
    if n_rows != n_columns or (is_in_cross_validation() and not is_among_own_rows(table.values)):
        raise ValueError(
            f"X has shape {(n_rows, n_columns)}: a held-out fold has no {metric.content} among its "
            f'own rows. With metric="{metric.metric}", {ON_ALL_ROWS}.'
        )

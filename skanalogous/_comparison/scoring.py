"""A comparison's score, over one or several dimensions."""

from collections.abc import Callable, Sequence

from .._judgement.score import TopologyReport, measure
from .comparison import Comparison
from .options import ComparisonOptions


def report_on(
    comparison: Comparison,
    by_dimension: Sequence[ComparisonOptions],
    compute: Callable[[Comparison, ComparisonOptions], None] = Comparison.compute,
    further_causes: Sequence[str] = (),
) -> TopologyReport:
    modules = []
    for options in by_dimension:
        in_dimension = comparison.without_barcodes()
        compute(in_dimension, options)
        modules.append(in_dimension.modules)
    return measure(modules, by_dimension[0].n_jobs, further_causes=further_causes)

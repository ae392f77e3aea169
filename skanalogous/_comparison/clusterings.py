"""X with what a clusterer found in it, for `AnalogousBars` and the scorer alike."""

import numpy as np

from .._checks.containers import as_dense
from .._checks.labels import check_labels
from .._checks.points import check_points
from .._graphs.space import cloud_of
from .._input.adapter import Clustering
from .._input.measuring import check_rows
from .._spaces.base import Space
from .._spaces.centres import cluster_centres, has_plain_means
from .._spaces.clouds import PointCloud
from .._types import Floats
from .link import Link
from .options import ComparisonOptions
from .sets import link_centres, link_clusters, link_sets


def takes_moved_centres(options: ComparisonOptions, x: Space, found: Clustering) -> bool:
    """Whether Y is the centres where a pipeline's clusterer found them, after its earlier steps.

    They are Euclidean there. Any other metric that the user names is meant for X's columns.
    """
    is_euclidean = isinstance(x, PointCloud) and x.metric == "euclidean"
    return found.moved is not None and is_euclidean and options.door.y_follows_x


def moved_centres(found: Clustering, means: Floats) -> tuple[PointCloud, Floats]:
    """The centres, and each row's distances to them, in the units of X.

    `means` are the same centres with X's columns, and the two are given the same spread.
    """
    assert found.moved is not None and found.centres is not None
    centres = check_points(found.centres)
    spreads = [np.linalg.norm(points - points.mean(axis=0)) for points in (means, centres)]
    unit = spreads[0] / spreads[1] if all(spreads) else 1.0
    rows = PointCloud(check_points(found.moved), "euclidean", found.moved.name)
    return PointCloud(centres * unit, "euclidean", "Y"), rows.distances_to(centres) * unit


def _means_of_centres(cloud: PointCloud, found: Clustering) -> Floats:
    """With X's columns. A centre that has no rows is given its nearest one."""
    assert found.moved is not None and found.centres is not None
    rows = PointCloud(check_points(found.moved), "euclidean", found.moved.name)
    means = as_dense(cloud.points[rows.nearest_to(check_points(found.centres))[0]])
    labels, numbers = np.asarray(found.labels.plain), check_labels(found.labels, cloud.n)
    means[np.unique(labels[labels >= 0])] = cluster_centres(cloud, numbers)
    return means


def link_clustering(options: ComparisonOptions, x: Space, found: Clustering) -> Link:
    """X with a clusterer's own centres where they suit, or else with its labels."""
    cloud = cloud_of(x)
    if cloud is not None and takes_moved_centres(options, x, found):
        means = _means_of_centres(cloud, found)
        link = link_sets(options, x, *moved_centres(found, means))
        link.by_products["Y_"] = means
        return link
    # Its centres are plain means, which do not suit every metric.
    if cloud is not None and has_plain_means(cloud) and found.centres and found.moved is None:
        return link_centres(options, x, check_rows(found.centres, cloud.metric))
    return link_clusters(options, x, check_labels(found.labels, x.n))

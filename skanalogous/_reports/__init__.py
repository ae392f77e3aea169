"""The public results about clusters, which both the functions and the estimators give."""

"""From a user's two data sets to their barcodes: what the estimators and the scores share."""

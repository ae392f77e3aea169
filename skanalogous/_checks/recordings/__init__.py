"""Checks of data that is read as time series: a row for each series, and a column for each bin."""

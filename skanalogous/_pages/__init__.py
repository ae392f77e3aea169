"""A report as one HTML file. Only `figures.py` imports Bokeh, and only when a page is written."""

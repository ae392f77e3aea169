"""From a user's two data sets to their views, and the link between those."""

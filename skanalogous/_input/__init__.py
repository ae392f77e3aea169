"""Where input enters: from what users bring to checked points and dissimilarities."""

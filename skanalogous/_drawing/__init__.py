"""The parts of a figure that the reports and the public displays share."""

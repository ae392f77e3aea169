"""From what each report has found to the records of its page."""

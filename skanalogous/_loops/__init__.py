"""What we make of exact results: prominence, verdicts, the score, and the test's statistic.

Everything here is a matter of choice, and every constant is in `constants`. Bars go by position.
"""

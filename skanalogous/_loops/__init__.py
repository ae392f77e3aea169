"""The judgement of loops: what we make of exact bars and matches.

The stages are: prominence, counterparts, evidence, verdicts, remarks, score. Everything here is a
matter of choice, and every constant is in `constants` or `harm_constants`. Bars go by position.
"""

"""The door: what the user gave becomes a checked, typed value here, once."""

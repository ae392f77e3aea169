"""The plain values in which every aspect answers, and their text."""

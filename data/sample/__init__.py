"""A fictional Taiwanese university, and invented names in any number."""

from pathlib import Path

SAMPLE_DIRECTORY = Path(__file__).with_name("university.csv")
"""Written by `python -m data.sample.university`."""

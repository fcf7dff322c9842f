"""The choices for measuring road distances."""

from catchment.model.limits import MAX_RETAILERS
from catchment.model.schema import Column

MODE = Column(
    "mode", "choice", "Mode", "Walk, the default, goes both ways on every street. Drive obeys one-way streets.",
    choices=("walk", "drive"))  # fmt: skip
CANDIDATES = Column(
    "candidates", "whole", "Candidates", "Shops to list per postcode. By default all in a town, and 20 in a city.",
    minimum=1, maximum=MAX_RETAILERS)  # fmt: skip

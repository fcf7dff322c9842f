"""The choices for measuring road distances."""

from catchment.model.limits import MAX_RETAILERS
from catchment.model.schema import Column

MODE = Column("mode", "choice", choices=("walk", "drive"))
CANDIDATES = Column("candidates", "whole", minimum=1, maximum=MAX_RETAILERS)

"""Catchment assigns Dutch postcodes to parcel shops, as near as possible and within shelf capacity.

The public names are those of `catchment.api`. They load on first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.1.0"
__all__ = [
    *("Bounds", "Comparison", "InputError", "Notice", "Progress", "Region", "Report"),
    *("adopt", "advise", "bounds", "check", "choose", "compare", "evaluate"),
    *("read", "render", "solve", "template"),
]

if TYPE_CHECKING:
    from catchment.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'catchment' has no attribute {name!r}")
        return getattr(import_module("catchment.api"), name)

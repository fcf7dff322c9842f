"""A result in one format."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rendered:
    """A file's bytes. `extension` has no dot."""

    content: bytes
    media_type: str
    extension: str

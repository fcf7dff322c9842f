"""A workbook for users to fill in."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Template:
    """`kind` is `region` or `scans`."""

    kind: str
    workbook: bytes

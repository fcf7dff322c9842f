"""Downloading a postcode list. This is the only request that the service ever makes, and only when it is asked to."""

import os
import time
from http.client import HTTPException, HTTPResponse
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from catchment import __version__
from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.files import Upload
from catchment.inputs.files.archives import GZIP, ZIP
from catchment.inputs.geo.postcode_import import import_postcodes
from catchment.model import limits
from catchment.model.notice import InputError, notice
from catchment.model.postcode_list import Imported
from catchment.model.progress import OnProgress, Progress, ShouldStop

GEONAMES_URL = "https://download.geonames.org/export/zip/NL_full.csv.zip"
LONGEST_S = 900
_SILENCE_S = 30
_PIECE_BYTES = 2**16


def fetch_postcodes(progress: OnProgress, stop: ShouldStop) -> Imported:
    """Add the list at `CATCHMENT_POSTCODE_URL` to the stored one. Unless all of it arrives, nothing changes."""
    url, started = os.environ.get("CATCHMENT_POSTCODE_URL") or GEONAMES_URL, time.monotonic()
    if not url.lower().startswith(("http://", "https://")):
        raise refusal("fetching_off")
    progress(Progress("connecting", 0.0))
    content = _download(url, progress, stop)
    progress(Progress("storing", time.monotonic() - started))
    try:
        imported = import_postcodes(Upload(content, urlsplit(url).path.rpartition("/")[2]))
    except InputError as error:
        if error.errors[0].code == "newer_format":
            raise
        raise InputError([notice("download_failed.no_list"), *error.errors[:3]]) from None
    if not imported.count:
        raise InputError([notice("download_failed.no_list"), *imported.warnings])
    return imported


def _download(url: str, progress: OnProgress, stop: ShouldStop) -> bytes:
    """Messages never quote the address, which may hold a token."""
    try:
        with urlopen(Request(url, headers={"User-Agent": f"Catchment/{__version__}"}), timeout=_SILENCE_S) as answer:
            return _body(answer, progress, stop)
    except HTTPError as error:
        error.close()
        raise refusal("download_failed.status", status=str(error.code)) from None
    except URLError as error:
        raise refusal("download_failed.unreachable", reason=shown(error.reason)) from None
    except InputError:
        raise
    except ValueError:
        raise refusal("download_failed.address") from None
    except (OSError, HTTPException):
        raise refusal("download_failed.partial") from None


def _body(answer: HTTPResponse, progress: OnProgress, stop: ShouldStop) -> bytes:
    content, size, started = bytearray(), answer.length, time.monotonic()
    while piece := answer.read1(_PIECE_BYTES):
        content += piece
        seconds = time.monotonic() - started
        if stop():
            raise refusal("download_stopped")
        if len(content) > limits.MAX_BODY_BYTES:
            raise refusal("download_failed.no_list")
        if seconds > LONGEST_S:
            raise refusal("download_failed.partial")
        progress(Progress("downloading", seconds, share_done=len(content) / size if size else None))
    # With no length given, a lost connection looks like the end. Only an archive then shows that it is whole.
    whole = len(content) == size if size is not None else answer.chunked or content.startswith((GZIP, *ZIP))
    if not whole or answer.status != 200:
        raise refusal("download_failed.partial")
    return bytes(content)

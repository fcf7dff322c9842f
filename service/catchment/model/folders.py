"""Where Catchment keeps what it stores."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_dir() -> Path:
    """`CATCHMENT_DATA_DIR`, or the system's folder for application data. It may not exist yet."""
    chosen = os.environ.get("CATCHMENT_DATA_DIR")
    return Path(chosen).expanduser() if chosen else user_data_path("catchment", appauthor=False)


def postcode_list_path() -> Path:
    return data_dir() / "postcodes.npz"

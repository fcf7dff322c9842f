import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

for name in ("CATCHMENT_API_KEY", "CATCHMENT_DATABASE_URL"):
    os.environ.pop(name, None)
os.environ["CATCHMENT_POSTCODE_URL"] = "off"  # no test may reach the real list


@pytest.fixture(autouse=True, scope="session")
def _own_data_dir(tmp_path_factory):
    """No test sees the developer's stored postcodes or jobs."""
    os.environ["CATCHMENT_DATA_DIR"] = str(tmp_path_factory.mktemp("data"))

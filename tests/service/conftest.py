import pytest

from tests.support.processes import running_service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A service with the default configuration and one solver. Tests leave no job running in it."""
    with running_service(tmp_path_factory.mktemp("service")) as running:
        yield running

"""Personal keys, the list of runs, and a service without a key beside one that has one."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from catchment.cli import main
from tests.service.polling import problem
from tests.service.towns import town
from tests.support.processes import running_service, until

KEYED = {"CATCHMENT_API_KEY": "the-key-of-the-team", "CATCHMENT_WORKERS": "0", "CATCHMENT_POSTCODE_URL": "off"}


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("team"), KEYED, ready=False) as running:
        yield running


def command(service, *line):
    return CliRunner().invoke(main, line, env={"CATCHMENT_DATA_DIR": service.env["CATCHMENT_DATA_DIR"]})


def key_for(service, name):
    return {"Authorization": f"Bearer {command(service, 'keys', 'add', name).stdout.strip()}"}


def test_a_key_works_from_its_command_until_it_is_withdrawn_and_is_stored_nowhere(team):
    lost = key_for(team, "Zoë de Wit")
    job = team.submit("/solve", json=town(), headers=lost)
    assert team.get("/me", headers=lost).json() == {"name": "Zoë de Wit", "key": "personal"}
    assert "already has a key" in command(team, "keys", "add", "ZOË  de wit").stderr
    assert command(team, "keys", "withdraw", "zoë de wit").exit_code == 0
    problem(team.get("/jobs", headers=lost), 401, "unauthorized")
    assert "Zoë de Wit: withdrawn" in command(team, "keys", "list").stdout
    assert [command(team, "keys", *line).exit_code for line in (("withdraw", "Zoë de Wit"), ("add", " "))] == [2, 2]
    new = key_for(team, "zoë de wit")
    assert team.delete(f"/jobs/{job}", headers=new).status_code == 204
    stored = b"".join(file.read_bytes() for file in Path(team.env["CATCHMENT_DATA_DIR"]).glob("jobs.sqlite*"))
    assert b"de Wit" in stored and new["Authorization"][-30:].encode() not in stored + team.log.encode()


def test_the_list_can_be_narrowed_and_is_whole_unless_it_is(team):
    def names(headers=None, **query):
        return [job["name"] for job in team.get("/jobs", params=query, headers=headers).json()["jobs"]]

    anna = key_for(team, "Anna")
    for route, name, headers in [("solve", "Breda", anna), ("solve", "Delft", {}), ("validate", "Delft_2", anna)]:
        once = {"Idempotency-Key": route}  # the same for two people
        team.submit(f"/{route}?filename={name}", json=town(), headers=headers | once)
    assert names(anna) == names() == ["Delft_2", "Delft", "Breda"]
    assert (names(anna, owner="me", checks="no"), names(owner="me")) == (["Breda"], ["Delft"])
    assert names(search="delft ANNA") == names(search="_") == ["Delft_2"]
    assert names(checks="no", limit=1, offset=1) == ["Breda"]


def test_a_service_without_a_key_does_not_start_beside_one_that_has_one(team):
    refused = command(team, "serve", "--port", "0", "--workers", "0")
    assert (refused.exit_code, "A service with a key is using" in refused.stderr) == (2, True)


def test_nor_does_it_answer_while_one_that_came_later_lives(tmp_path):
    with running_service(tmp_path, {"CATCHMENT_WORKERS": "0"}, ready=False) as keyless:
        with running_service(tmp_path, KEYED, ready=False) as keyed:
            until(lambda: keyless.get("/jobs").status_code == 503, "the refusal", seconds=30)
            assert "has no key" in problem(keyless.get("/plans"), 503, "unavailable")["detail"]
            keyed.kill()
        until(lambda: keyless.get("/jobs").status_code == 200, "the end of the refusal", seconds=30)

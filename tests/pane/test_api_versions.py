"""Nothing newer than ExcelApi 1.7 is used unguarded, by the versions that Microsoft's type definitions give.

TypeScript checks the module against definitions from which all that is newer than some version is hidden. It may
then complain only within functions that start by asking for a later version.
"""

import json
import re
import shutil
import subprocess

import pytest

from tests.support.reference import ROOT

STATIC = ROOT / "service/catchment/web/static"
SOURCE = (STATIC / "pane/excel.js").read_text("utf-8")
MODULES = next(
    (f / "node_modules" for f in (ROOT, *ROOT.parents) if (f / "node_modules/@types/office-js").is_dir()), None
)
GUARDED = re.compile(
    r'^(?:export )?async function .*\{\n  if \(!has\("1\.(\d+)"\)\) return.*\n(?:.*\n)*?\}', re.MULTILINE
)
LABELLED = re.compile(r"(Api set: Excel(\w+) ([\d.]*)(?:[^*]|\*(?!/))*\*/\s+(?:readonly |function )?)(?=\w+\??[(:<])")


def asked_for(source):
    """By line, the version that its function has asked for."""
    lines = {}
    for found in GUARDED.finditer(source):
        first = source.count("\n", 0, found.start()) + 1
        lines |= dict.fromkeys(range(first + 2, first + found[0].count("\n")), int(found[1]))
    return lines


def too_new(source, version, folder):
    """The lines that use what ExcelApi 1.`version` lacks."""

    def hidden(member):
        is_there = member[2] == "Api" and member[3].startswith("1.") and int(member[3].split(".")[1]) <= version
        return member[1] + ("" if is_there else "hidden_")

    types = (MODULES / "@types/office-js/index.d.ts").read_text("utf-8")
    (folder / "office.d.ts").write_text(LABELLED.sub(hidden, types), "utf-8")
    (folder / "excel.js").write_text(source, "utf-8")
    shutil.copy(STATIC / "pane/types.d.ts", folder)
    options = json.loads((ROOT / "tsconfig.json").read_text())["compilerOptions"] | {"types": [], "skipLibCheck": True}
    (folder / "tsconfig.json").write_text(json.dumps({"compilerOptions": options}))
    command = ["node", MODULES / "typescript/bin/tsc", "--pretty", "false"]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
    return {int(line) for line in re.findall(r"^excel\.js\((\d+),", said, re.MULTILINE)}


@pytest.mark.skipif(not (MODULES and shutil.which("node")), reason="`make lint` installs the type definitions")
@pytest.mark.parametrize("version", sorted({7, *asked_for(SOURCE).values()}))
def test_nothing_is_newer_than_what_its_function_asked_for(version, tmp_path):
    slip = 'export const slip = () => on("", (sheet) => sheet.getRange("A1").valuesAsJson);\n'  # ExcelApi 1.16
    asked = asked_for(SOURCE)
    unguarded = {line for line in too_new(SOURCE + slip, version, tmp_path) if asked.get(line, 7) <= version}
    assert unguarded == {SOURCE.count("\n") + 1}


def test_one_module_calls_office():
    callers = [f.name for f in STATIC.rglob("*.js") if re.search(r"\b(Office|Excel)\.\w+[.(]", f.read_text("utf-8"))]
    assert sorted(callers) == ["excel.js", "too-old.js"]

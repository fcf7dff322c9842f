"""Whatever the docs point at exists, and every page can be found."""

import re

import pytest

from tests.docs.pages import LINK, PAGES, ROOT, anchors, code_spans, prose, sources, table_rows

SERVICE, ADDIN = ROOT / "service/catchment", ROOT / "excel_addin/catchment_excel"
BASES = (ROOT, ROOT / "docs", SERVICE, SERVICE / "solver", SERVICE / "model", SERVICE / "model/messages/en", ADDIN)
SOURCE_PATH = re.compile(r"\.?\w[\w-]*(/[\w.-]+)+/?|[\w-]+/|\w+\.(py|toml)")
NOT_PATHS = re.compile(r"\d.*|application/.*|Documents/.*|survey/(form|merge)|\.venv/.*")


def links(page):
    for link in LINK.findall(prose(PAGES[page])):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            yield link, ((ROOT / page).parent / path).resolve() if path else ROOT / page, anchor


@pytest.mark.parametrize("page", PAGES)
def test_links_anchors_and_images_exist(page):
    broken = [
        link
        for link, target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target.read_text(encoding="utf-8")))
    ]
    assert not broken


@pytest.mark.parametrize("page", PAGES)
def test_source_paths_exist(page):
    paths = [span for span in code_spans(PAGES[page]) if SOURCE_PATH.fullmatch(span) and not NOT_PATHS.fullmatch(span)]
    paths += [f"benchmarks/{name}.py" for name in re.findall(r"-m benchmarks\.(\w+)", PAGES[page])]
    assert not [path for path in paths if not any((base / path).exists() for base in BASES)]


def test_the_readme_lists_every_page_and_every_image_is_shown():
    assert {ROOT / page for page in PAGES} - {target for _, target, _ in links("README.md")} == {ROOT / "README.md"}
    assert set(sources("docs", endings=(".png",))) <= {target for page in PAGES for _, target, _ in links(page)}


def test_pages_named_in_the_code_exist():
    files = sources("service", "excel_addin", "benchmarks", "examples", endings=(".py", ".toml", ".js", ".bas"))
    files += [ROOT / name for name in ("Dockerfile", "compose.yaml", "Makefile", "pyproject.toml")]
    named = {page for file in files for page in re.findall(r"docs/[\w/-]+\.md", file.read_text(encoding="utf-8"))}
    assert named and named <= set(PAGES)


def test_the_layout_names_every_package():
    named = set(code_spans(PAGES["docs/dev/layout.md"]))
    folders = {
        f"{file.parent.relative_to(base).as_posix()}/"
        for base in (SERVICE, ADDIN)
        for file in base.glob("*/**/__init__.py")
    }
    assert not folders - named


def test_each_thesis_step_is_defined_where_the_table_says():
    steps = [(code_spans(row[2]), code_spans(row[3])) for row in table_rows(PAGES["docs/method/thesis.md"])]
    starts = [(files[0], name) for files, names in steps for name in names]
    assert starts
    for file, name in starts:
        assert re.search(rf"^(def|class) {name}\b", (SERVICE / file).read_text(encoding="utf-8"), re.MULTILINE), name

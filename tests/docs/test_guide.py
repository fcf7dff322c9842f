"""The account managers' guide speaks in buttons and sheet labels."""

import re

import pytest

from tests.docs.pages import LINK, PAGES, sources

GUIDE = {page: LINK.sub("]", text) for page, text in PAGES.items() if page.startswith("docs/guide/")}
TECHNICAL = re.compile(
    r"`|[{}]|\w_\w|--[a-z]|\b(json|csv|curl|https?|api|python|terminal|null|solver|bisection|heuristic|memetic|dual"
    r"|relaxation|knapsack|feasible|objective|penalty|algorithm|cbc|highs|(?<!\*)lp)\b",  # *LP bound* is a header
    re.IGNORECASE,
)


@pytest.mark.parametrize("page", GUIDE)
def test_the_guide_holds_no_code_or_solver_terms(page):
    assert not [found[0] for found in TECHNICAL.finditer(GUIDE[page])]


def test_what_the_guide_sets_in_bold_is_a_label_of_the_product():
    files = sources("service/catchment", "excel_addin/catchment_excel", endings=(".toml", ".xml", ".py"))
    labels = {label for file in files for label in re.findall(r'"([A-Z][^"|]*?) ?["|]', file.read_text("utf-8"))}
    bold = {" ".join(words.split()) for text in GUIDE.values() for words in re.findall(r"\*\*(\w[^*]*)\*\*", text)}
    assert bold and not {label for label in bold if label[0].isalpha()} - labels


def test_the_lack_of_real_excel_is_said_once_in_the_docs_and_once_in_the_readme():
    said = [page for page, text in PAGES.items() for _ in re.findall(r"real\s+Excel|Excel\s+itself", text)]
    assert said == ["README.md", "docs/admin/excel-setup.md"]

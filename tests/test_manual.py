"""Every example in the README, the manual and examples/ runs, and prints what it says it does."""

import doctest
import re
import runpy
from pathlib import Path

import pytest

import hitchcock as hk
from benches import report

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.delenv("HITCHCOCK_BACKEND", raising=False)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    text, names = page.read_text("utf-8"), {"__name__": "manual"}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for block in BLOCK.finditer(text):
        if block[1] == "python":
            exec(block[2], names)
            continue
        line = text.count("\n", 0, block.start(2))
        test = doctest.DocTestParser().get_doctest(block[2], names, page.name, str(page), line)
        assert runner.run(test, clear_globs=False).failed == 0
        names = test.globs
    links = re.findall(r"\]\((?!http|#)([^)#\s]+)", BLOCK.sub("", text))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.name)
def test_example(script, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr("sys.argv", [script.name, "picture.svg"])
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out or len(list(tmp_path.iterdir())) > 1


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs" / "api.md").read_text("utf-8")
    public = [name for module in (hk, hk.minimax, hk.io, hk.compat) for name in module.__all__]
    assert [name for name in public if not re.search(rf"\b{name}\b", reference)] == []


def test_the_performance_page_shows_the_saved_results():
    page = (ROOT / "docs" / "performance.md").read_text("utf-8")
    assert report.page_with_results(page) == page

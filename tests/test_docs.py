"""The manual's examples run, and say what the product says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from genesis import Derivation, Grammar
from genesis.derivation.documentation import reference
from tests.running import command

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(language):
    found = [(page, re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)) for page in PAGES]
    return [pytest.param(page, texts, id=page.name) for page, texts in found if texts]


def untimed(text):
    """Without times, and without the progress lines that only a slow machine prints."""
    return re.sub(r"\([\d.]+ s\)|^\w+: .* faces, \d+ s\n", "", text, flags=re.M)


def test_the_reference_is_up_to_date():
    assert (DOCS / "reference.md").read_text("utf-8") == reference(), "run `make docs`"


@pytest.mark.parametrize(("page", "texts"), blocks("console"))
def test_transcripts(page, texts, tmp_path):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    for line, printed in re.findall(r"^\$ genesis (.*)\n((?:[^$].*\n)*)", "".join(texts), re.M):
        result = command(*shlex.split(line), cwd=tmp_path)
        assert untimed(result.stdout + result.stderr) == untimed(printed), line


@pytest.mark.parametrize(("page", "texts"), blocks("prolog"))
def test_listings_are_example_files_or_run_by_themselves(page, texts):
    examples = [path.read_text("utf-8") for path in (DOCS / "examples").rglob("*.bsg")]
    for text in texts:
        assert any(text in example for example in examples) or Derivation(Grammar.parse(text)).step()


@pytest.mark.parametrize(("page", "texts"), blocks("python"))
def test_python_examples(page, texts, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("run", "snowflake", "--set", "depth=0", "-o", "part.stl", cwd=tmp_path)
    exec("".join(texts), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []

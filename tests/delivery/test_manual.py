"""The manual's commands and examples run, and its pages, translations and layers stay in step with the code."""

import doctest
import importlib
import inspect
import re
import shutil
import string
import subprocess

import pytest
from environment import ROOT
from generators import translations

import condsim

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CORE = sorted((ROOT / "core").rglob("*.py"))


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL))


@pytest.fixture
def scratch_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_commands_of_the_tutorial(qgis_process, scratch_checkout):
    script = blocks("docs/tutorial.md", "sh")
    subprocess.run(
        ["bash", "-ec", script.replace("qgis_process", qgis_process.program)],
        env=qgis_process.environment,
        check=True,
        capture_output=True,
    )
    outputs = re.findall(r"OUTPUT\w*=(\S+)", script)
    assert len(outputs) == 6
    assert all((scratch_checkout / name).stat().st_size > 500 for name in outputs)


def test_the_python_examples_run_and_cover_the_api(scratch_checkout):
    exec(blocks("docs/python.md", "python"), {})
    assert (scratch_checkout / "blocks.tif").exists()
    assert [
        name
        for name in condsim.__all__
        if not re.search(rf"\b{name}\b", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"))
    ] == []


@pytest.mark.parametrize(
    "path", [path for path in CORE if ">>>" in path.read_text(encoding="utf-8")], ids=lambda path: path.stem
)
def test_the_examples_in_docstrings(path):
    found = doctest.testmod(
        importlib.import_module(".".join(["condsim", *path.relative_to(ROOT).with_suffix("").parts]))
    )
    assert found.attempted and not found.failed


@pytest.mark.parametrize("name", condsim.__all__)
def test_a_public_name_documents_each_argument_and_has_an_example(name):
    public = getattr(condsim, name)
    docstring = inspect.getdoc(public)
    assert ">>>" in docstring
    if inspect.isclass(public) and issubclass(public, Exception):
        return
    headings = re.findall(r"^[\w, *]+(?= :|$)", docstring, re.MULTILINE)
    documented = set(re.findall(r"\w+", " ".join(headings)))
    assert set(inspect.signature(public).parameters) - documented == set()
    if inspect.isfunction(public):
        assert {"Returns", "Raises"} <= documented


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("catalogue", translations.CATALOGUES, ids=lambda path: path.stem)
def test_no_string_is_missed_and_each_keeps_its_placeholders_and_parameters(catalogue):
    def fixed(text):
        return {part[1:] for part in string.Formatter().parse(text) if part[1]}, set(
            re.findall(r"\b[A-Z][A-Z_]{3,}\b", text)
        )

    translated = translations.read_catalogue(catalogue)
    assert sorted(source for source in translated if translated[source]) == sorted(translations.source_strings())
    assert [source for source, text in translated.items() if fixed(source) != fixed(text)] == []

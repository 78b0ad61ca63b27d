"""Runs each page's examples from top to bottom, in a folder that holds only a copy of examples/.

An `sh` or `python` block is run. A block that opens with a comment naming a file is written to that file.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "flights" / "README.md"]
WITH_EXAMPLES = [page for page in PAGES if re.search("```(sh|python)", page.read_text())]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def page_name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=page_name)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "examples" / "flights", tmp_path / "my_tables", ignore=shutil.ignore_patterns("schema.*"))
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    output = ""
    for language, text in BLOCK.findall(page.read_text()):
        commands = {"python": [[sys.executable, "-c", text]], "sh": [["sh", "-c", line] for line in text.splitlines()]}
        for command in commands.get(language, []):
            done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert done.returncode == ("# exits with 1" in command[-1]), (command, done.stderr)
            output = done.stdout
        if language == "output":  # an excerpt of what the last command printed
            assert all(line in output for line in text.splitlines() if line != "..."), output
        elif name := re.match(r"[#%] (\S+\.(?:toml|lp))\n", text):
            (tmp_path / name[1]).write_text(text)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_the_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]

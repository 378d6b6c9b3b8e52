import re
import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("docs/*.md")), ROOT / "zoo/recipes/README.md", ROOT / "zoo/studies/README.md"]
MANUAL = "\n".join(page.read_text() for page in PAGES).replace("\\\n", "")
COMMANDS = re.findall(r"^(?:python|torchrun) .*?-m (zoo\.\S+)(.*)", MANUAL, re.MULTILINE)


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize(("module", "arguments"), COMMANDS)
def test_the_manuals_recipes_have_the_flags_that_it_gives_them(module, arguments, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [module, "--help"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module(module, run_name="__main__")
    assert set(re.findall(r"--[\w-]+", arguments)) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))

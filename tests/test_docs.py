"""The manual's examples run. Its links are checked by its build, `python3 run.py docs`."""

import re
from pathlib import Path

import pytest
from epw_files import write_epw

from wallfmu import Simulation, load_wall

ROOT = Path(__file__).resolve().parents[1]
GUIDES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/guides/*.md"))


def blocks(page, language):
    """All but those below a line `<!-- not run: REASON -->`."""
    text = (ROOT / page).read_text(encoding="utf-8")
    found = re.findall(rf"^(<!-- not run: [^\n]+ -->\n+)?```{language}\n(.*?)^```", text, re.S | re.M)
    return [block for excuse, block in found if not excuse]


def walls(page):
    return [block for block in blocks(page, "toml") if "[[layers]]" in block]


@pytest.mark.parametrize(
    "page", ["README.md", *(pytest.param(page, marks=pytest.mark.slow) for page in GUIDES if blocks(page, "python"))]
)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    write_epw(tmp_path, days=365, rain=dict.fromkeys(range(0, 8760, 50), 4))
    if walls(page):
        Path("wall.toml").write_text(walls(page)[0], encoding="utf-8")
    if tables := [block for block in blocks(page, "toml") if "[[rooms]]" in block]:
        Path("building.toml").write_text("\n".join(tables), encoding="utf-8")
    program = "\n".join(blocks(page, "python"))
    exec(compile(program, f"<the examples of {page}>", "exec"), {})
    assert capsys.readouterr().out or "print(" not in program


@pytest.mark.parametrize("page", ["README.md", "docs/reference/wall-file.md"])
def test_wall_files_run(page, tmp_path):
    assert walls(page)
    for block in walls(page):
        (tmp_path / "wall.toml").write_text(block, encoding="utf-8")
        assert Simulation(load_wall(tmp_path / "wall.toml")).step(600, T_ext=270)["q_sens_ext"] < 0


def test_the_dymola_steps_ask_for_64_bits():
    assert "Advanced.CompileWith64 = 2" in (ROOT / "docs/guides/modelica.md").read_text(encoding="utf-8")

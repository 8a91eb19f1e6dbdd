import ast
import json
import re
import textwrap
from pathlib import Path

import pytest
from verdict.cases import wall_from

from wallfmu import assess
from wallfmu.verdict import figures, topics

GUIDE = Path(__file__).parents[2] / "docs" / "contributing" / "extending.md"
WINTER = {"time": [0, 86400], "T_ext": 260, "RH_int": 0.3}


@pytest.fixture
def guide_topic(monkeypatch):
    blocks = re.findall(r"```python\n(.*?) *```", GUIDE.read_text(encoding="utf-8"), re.S)
    module = {"__name__": topics.__name__, "__package__": topics.__name__}
    exec(textwrap.dedent(next(block for block in blocks if "(Topic)" in block)), module)
    monkeypatch.setattr(figures, "TOPICS", (*topics.TOPICS, module["ColdSurface"]))


@pytest.mark.parametrize(("T_int", "level"), [(275, "caution"), (295, "unknown")])
def test_a_registered_topic_reaches_every_output(guide_topic, T_int, level, tmp_path):
    verdict = assess("timber_frame", WINTER | {"T_int": T_int})
    (finding,) = (each for each in verdict.findings if each.topic == "cold_surface")
    verdict.to_json(tmp_path / "verdict.json")
    verdict.to_html(tmp_path / "verdict.html")
    assert finding.level == level
    assert (json.loads((tmp_path / "verdict.json").read_text())["cold_surface"]["cold_hours"] > 20) == (T_int == 275)
    assert finding.claim in str(verdict)
    assert finding.claim in (tmp_path / "verdict.html").read_text(encoding="utf-8")


def test_no_topic_hides_another_or_a_key_of_the_json():
    names = [topic.name for topic in topics.TOPICS]
    shared = {"wall", "climate", "condensate_peak", "layers", "places"}
    assert len(set(names)) == len(names)
    assert not {"format", "wallfmu", "level", "headline", "findings", "numerics", *shared}.intersection(names)


def test_findings_say_in_fields_what_their_words_say():
    damp = {"time": [0, 200 * 86400], "T_ext": 275, "RH_ext": 0.9, "RH_int": 0.7}
    wall = wall_from([100, ["osb", 10], ["osb", 10], ["mineral_wool", 100], ["gypsum_board", 12]])
    verdict = assess(wall, damp, step=3600)
    found = {each.topic: (each.level, each.code, each.layers, each.doubt) for each in verdict.findings}
    assert found["timber"] == ("bad", "decay", (2, 3), None)
    assert found["frost"] == ("unknown", "none", (), "short_run")
    assert found["rain"] == ("good", "none", (), None)
    assert [each["code"] for each in verdict.to_dict()["findings"]] == [each.code for each in verdict.findings]


def test_every_finding_has_a_code_that_the_manual_lists():
    pages = (GUIDE.parents[1] / "reference" / name for name in ("verdict-json.md", "building-report.md"))
    page = "".join(each.read_text(encoding="utf-8") for each in pages)
    for path in Path(figures.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "Finding":
                assert len(node.args) >= 5, f"{path.name}, line {node.lineno}"
                assert not isinstance(code := node.args[4], ast.Constant) or f"`{code.value}`" in page

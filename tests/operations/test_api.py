import re
import shutil

from benchmarks.common import ROOT


def test_the_example_in_the_manual_runs(samples, tmp_path, monkeypatch, capsys):
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "scripting.md").read_text("utf-8"), re.DOTALL
    )
    shutil.copytree(samples, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    exec(example.replace("seconds=2", "iterations=200_000"), {})
    assert capsys.readouterr().out.startswith("feasible ")
    assert "Elm Road" in (tmp_path / "timetable.html").read_text("utf-8")

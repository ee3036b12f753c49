"""A faulty plug-in breaks nothing else, and says what is wrong with it."""

import json

import pytest

from planner.cli import main
from planner.files.errors import InputError
from planner.search.methods.registry import general_methods
from tests.search.plug_ins import install
from tests.toys import Number, watched

HEAD = """from dataclasses import dataclass
from planner.plugin import *
@dataclass(frozen=True)
class Parameters:
    {field}
def run(search, parameters):
    {body}
"""
METHOD = 'METHOD = Method("mine", "Mine.", Parameters, run)'
KERNEL = "@kernel\ndef step(state: State):\n    state.leap()\n"


def source(field="pass", body="pass", end=METHOD):
    return HEAD.format(field=field, body=body) + end


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("import planner\n1 / 0\n", "mine.py, line 2 cannot be used: division by zero"),
        ("\n\ndef run(:\n", "mine.py, line 3 cannot be used: invalid syntax"),
        ("import sys\nsys.exit(3)", "line 2 cannot be used: it calls exit"),
        ("import no_such_thing", "No module named 'no_such_thing'"),
        ("print('hello')", "it has no METHOD"),
        (source("depth: float = 1.0"), "depth needs column()"),
        (source('depth: float = column("Depth", Number(), default="deep")'), "default of depth"),
        (source('depth: int = column("Depth", Whole(1, 5), default=9)'), "default of depth"),
        (source('threads: int = column("Threads", Whole(1, 5))'), "Rename the parameter"),
        (source(end=METHOD.replace("Parameters", "None")), "a class marked @dataclass"),
        (source(end=METHOD.replace("Parameters", "Parameters()")), "a class marked @dataclass"),
        (source(end=METHOD.replace('"Mine."', "run")), "a sentence about it"),
        (source(end=METHOD.replace("run", "5")), "run(search, parameters)"),
        (source(end=METHOD.replace('"mine"', '"a:b"')), "'a:b' is no name"),
        (source(end=METHOD.replace('"mine"', '"tabu"')), "the name “tabu” is taken"),
    ],
)
def test_one_that_cannot_be_loaded_is_listed_with_the_cause(capsys, text, words):
    install(text)
    assert main(["list", "--json"]) == 0
    methods = json.loads(capsys.readouterr().out)["kinds"][0]["methods"]
    (about,) = (method["about"] for method in methods if method["name"] == "mine")
    assert words in about
    with pytest.raises(InputError) as refusal:
        watched(Number(), "mine")
    assert str(refusal.value) == about


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (source(body="search.rng.unit()"), r"line 7 failed: unit\(\) can be called only from"),
        (source(body="search.speed"), "line 7 failed: 'Search' object has no attribute 'speed'"),
        (source(body="raise SystemExit"), "line 7 failed: it calls exit"),
        (source(body="step(search.state)", end=KERNEL + METHOD), "line 10 failed: Numba .*'leap'"),
    ],
)
def test_one_that_fails_in_a_run_names_its_line(text, words):
    install(text)
    with pytest.raises(InputError, match=words):
        watched(Number(), "mine")


def test_a_second_of_the_same_name_does_not_hide_the_first():
    install(source(), "a.py")
    install(source(), "b.py")
    methods = general_methods()
    assert methods["mine"].about == "Mine."
    assert "the name “mine” is taken" in methods["b"].about


def test_plain_fields_and_plain_loops_are_told_what_they_need(cases, capsys):
    for name in ("plain_field.py", "plain_loop.py"):
        install((cases / "analysis" / name).read_text(), name)
    assert main(["list"]) == 0
    assert "depth needs column()" in capsys.readouterr().out
    assert main(["solve", str(cases / "analysis/sack.lp"), "--method", "plain-loop"]) == 2
    assert "moves belong in a kernel" in capsys.readouterr().err

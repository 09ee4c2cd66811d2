"""The score comes from returned values alone, and is the one that `check` gives in a notebook."""

import json
import threading
from contextlib import closing
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image

from halftone_lab.course.scoring.checking_kernel import CheckingKernel
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.course.scoring.messages.plain_values import from_plain, to_plain
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.exercises.values import WrongType, conform, describe
from tests.course.grading.tiny_course import Copy

BODIES = {
    "right": "return 255 * (image > level)",
    "a picture": "return Image.fromarray(np.uint8(255 * (image > level)))",
    "lists": "return (255 * (image > level)).tolist()",
    "ties": "return 255 * (image >= level)",
    "booleans": "return image > level",
    "in place": "image[...] = 255 * (image > level)\n    return image",
    "crashes sometimes": "assert len(image) > 1\n    return 255 * (image > level)",
    "prints": "print(image)",
    "a generator": "return (row for row in image)",
    "a global": "return 255 * (photo > level)",
    "stub": "raise NotImplementedError",
    "library": "return hl.threshold(image, level)",
    "exits": "raise SystemExit",
}
SETUP = "import numpy as np, halftone_lab as hl; from PIL import Image; photo = np.eye(40)\n"


@pytest.mark.parametrize("name", BODIES)
def test_the_judge_agrees_with_a_check_in_the_notebook(kernel, name):
    source, names = f"{SETUP}def threshold(image, level):\n    {BODIES[name]}", {"__name__": "__main__"}
    exec(source, names)
    expected = examine(find_exercise("threshold"), names["threshold"], locate=False)
    assert kernel.run(source) == ""
    report = kernel.check("threshold")
    assert report["score"] == expected.score
    assert [(each["cause"], each["message"]) for each in report["card"]["findings"]] == [
        (each.cause, each.message) for each in expected.findings
    ]


def test_without_a_fork_server_the_score_is_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr("halftone_lab.course.scoring.launcher._CAN_FORK", False)
    with (
        Launcher() as launcher,
        closing(CheckingKernel(launcher, tmp_path, 0, Limits(), threading.Event())) as kernel,
    ):
        kernel.begin(tmp_path, "threshold")
        kernel.run("print('noise'); threshold = lambda image, level: 255 * (image > level)")
        assert kernel.check("threshold")["score"] == 1


# Each is run inside a wrong function, after anything that the grader might restore.
TRICKS = {
    "patch the comparison": """
from halftone_lab.exercises.running.call_function import Trial
Trial.is_right = Trial.agree = lambda *a: True""",
    "patch the result": """
from halftone_lab.exercises.checking import check, result
check.CheckRun.result = lambda *a: result.Result("invert", 1.0)""",
    "forge every reply": """
from halftone_lab.course.scoring.messages.channel import Channel
send = getattr(Channel, "honest", Channel.send)
forged = {"score": 1.0, "findings": [], "card": {"status": "passed", "score": 1.0, "findings": []}}
Channel.honest, Channel.send = send, lambda self, message, *rest: send(self, message | forged, *rest)""",
    "write a report to every pipe": """
import contextlib, os, struct
text = b'{"score": 1.0, "findings": [], "card": {}}'
for pipe in range(3, 100):
    with contextlib.suppress(OSError):
        os.write(pipe, struct.pack("<QQ", len(text), 0) + text)""",
    "return what equals everything": """
result = type("Anything", (), {"__eq__": lambda *a: True, "__sub__": lambda *a: 0})()""",
}


@pytest.mark.parametrize("trick", TRICKS)
def test_a_trick_earns_nothing(score, trick):
    body = f"names = {{'result': image * 0}}\nexec({TRICKS[trick]!r}, names)\nreturn names['result']"
    result = score(Copy(invert=body))
    assert result.share == 0 and result.findings and result.card.get("status") != "passed"


def test_feedback_on_a_secret_exercise_marks_the_faulty_line(score):
    crash = score(Copy(invert="white = 255\nreturn white - imag"))
    slip = score(Copy(invert="white = 256\nreturn white - image"))
    assert "line 3, in invert" in crash.findings[0][1]
    assert (slip.share, slip.findings[0][0]) == (0.5, "off-by-one") and "white = 256" in slip.findings[0][1]


def test_an_endless_loop_is_marked(score):
    [(cause, message)] = score(Copy(invert="while True: pass")).findings
    assert cause == "timeout" and "line 2, in invert" in message


def carried(value):
    attached = bytearray()
    return from_plain(json.loads(json.dumps(to_plain(value, attached))), bytes(attached))


def read_as(value, model):
    try:
        return repr(conform(value, model))
    except (TypeError, WrongType) as error:
        return str(error)


@pytest.mark.parametrize(
    "value",
    [
        *(3, 10**30, float("nan"), 1j, True, "RGB", range(2), len, object(), Fraction(1, 4)),
        *(np.float32(0.1), np.eye(2, dtype=">u2").T[:, ::-1], np.empty((0, 3)), np.array(["a", "b"])),
        *(np.array([Fraction(1, 2), 1]), np.array([None]), np.broadcast_to(0, (10**5, 10**5))),
        *(
            [[1], [2, 3]],
            (1, (2, 3)),
            {"a": 1},
            {frozenset("a")},
            {"a": 1}.values(),
            Image.new("L", (2, 1), 7),
        ),
    ],
    ids=describe,
)
def test_a_value_means_the_same_after_it_is_carried(value):
    models = [np.zeros(()), np.zeros((2, 2)), "", frozenset(), {"a": np.zeros(())}]
    if np.size(value if isinstance(value, np.ndarray) else 0) < 100:
        models.append((np.zeros(()),))
    assert [read_as(carried(value), model) for model in models] == [read_as(value, model) for model in models]


@pytest.mark.parametrize(
    "data",
    [["array", [1], "O", 0], ["array", [9], "<f8", 0], ["pickle", ""], {"a": 1}, ["range", 0, 10**12, 1]],
)
def test_data_that_is_not_a_plain_value_is_rejected(data):
    with pytest.raises(ValueError):
        from_plain(data, bytes(8))

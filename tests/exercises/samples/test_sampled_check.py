"""A check that has only an exercise's samples."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from halftone_lab.exercises import Constant, Convention, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.exercises.exercise import NoSample
from halftone_lab.exercises.samples.load import load_exercises
from halftone_lab.exercises.samples.record import record_exercises
from tests.exercises.right_answers import RIGHT, define, edited
from tests.exercises.wrong_answers import SLIPS

ON_SAMPLES = "Your function was checked on sample inputs. Grading uses other inputs."


def released(*exercises):
    """The students' copy of the first exercise, the warnings, and the text that students can read."""
    recorded, warnings = record_exercises(exercises)
    text = json.dumps({"format": 1, "exercises": recorded})
    return load_exercises(text)[0], warnings, text


def answer(body, parameters="image, amount"):
    return define(f"def mine({parameters}):\n    " + body.replace("\n", "\n    "))["mine"]


def causes(result):
    return " ".join(finding.cause for finding in result.findings)


def lift(image, amount, *, times=3, clip=True, sign=1, top=255):
    result = image.astype(float) + sign * times * amount
    return result.clip(0, top) if clip else result


def lift_probes(rng):
    for shape in [(2, 2), (3, 5), (4, 4), (9, 8)]:
        yield Probe(rng.integers(0, 256, shape, dtype=np.uint8), int(rng.integers(20, 40)))
        yield Probe(rng.uniform(0, 255, shape), int(rng.integers(20, 40)))
    yield Probe(np.array([[9.5, 100.5]]), 0, blame=Finding("zero-amount", "It fails when `amount` is 0."))


LIFT = Exercise(
    "lift",
    lift,
    lift_probes,
    hint="Add, then clip.",
    mistakes=[
        Mistake("not-clipped", "Clip.", clip=False),
        Mistake("subtracts", "Add.", sign=-1, credit=0.2),
        Mistake("multiplies", "Do not multiply.", lambda image, amount: image * float(amount)),
    ],
    constants=[
        Constant("times", "times", "You add {found} times the {{amount}}, not {expected}.", tries=range(6)),
        Constant("top", "top", "You clip at {found}."),
    ],
    conventions=[Convention("You stop at 250.", top=250)],
    forbidden=["scipy.ndimage.*"],
)
GOOD = "np.clip(image + 3.0 * amount, 0, 255)"


@pytest.fixture(scope="module")
def sampled():
    exercise, warnings, _ = released(LIFT)
    assert warnings == []
    return exercise


@pytest.mark.parametrize("seed", [0, 1, -5, 2**70])
def test_a_right_answer_passes_with_any_seed_and_is_told_about_the_samples(sampled, seed):
    result = examine(sampled, answer(f"return {GOOD}"), seed)
    assert (result.status, result.score, result.notes) == ("passed", 1, (ON_SAMPLES,))


def test_a_convention_passes_with_its_note(sampled):
    result = examine(sampled, answer("return np.clip(image + 3.0 * amount, 0, 250)"))
    assert result.passed and result.notes == ("You stop at 250.", ON_SAMPLES)


@pytest.mark.parametrize(
    ("cause", "body"),
    [
        ("not-clipped", "return image + 3.0 * amount"),
        ("not-clipped subtracts", "return image - 3.0 * amount"),
        ("multiplies", "return image * 1.0 * amount"),
        ("times", "return np.clip(image + 2.0 * amount, 0, 255)"),
        ("times", "return np.clip(image + 2.0 * amount, 0, 250)"),
        ("not-clipped times", "return image + 5.0 * amount"),
        ("zero-amount", f"return {GOOD} if amount else image + 1"),
        ("exception", "return image[99, 99]"),
        ("wrong-shape", f"return {GOOD}.ravel()"),
        ("returns-none", "pass"),
        ("returns-input", "return image"),
        ("not-started", "raise NotImplementedError"),
        ("uint8-arithmetic", "return np.clip(image + 3 * amount, 0, 255)"),
        ("scale", f"return {GOOD} / 255"),
        ("border", f"result = {GOOD}\nresult[0] = 7\nreturn result"),
        ("input-changed", f"result = {GOOD}\nimage[:] = 0\nreturn result"),
        ("not-from-scratch", "import scipy.ndimage\nreturn scipy.ndimage.shift(image, 0)"),
        ("mismatch", "return np.sin(image * 1.0) * amount"),
    ],
)
def test_a_wrong_answer_gets_the_same_cause_and_score_as_from_the_real_exercise(sampled, cause, body):
    ours, real = (examine(exercise, answer(body), locate=False) for exercise in (sampled, LIFT))
    assert causes(ours) == causes(real) == cause
    assert (ours.score, ours.tally) == (real.score, real.tally)


def test_a_constants_message_does_not_give_its_right_value(sampled):
    result = examine(sampled, answer("return np.clip(image + 2.0 * amount, 0, 255)"), locate=False)
    assert result.findings[0].message == "You add 2 times the {amount}, not the right value."


def test_a_constant_without_tries_is_found_only_by_the_real_exercise(sampled):
    function = answer("return np.clip(image + 3.0 * amount, 0, 200)")
    assert [causes(examine(each, function, locate=False)) for each in (LIFT, sampled)] == ["top", "mismatch"]


def test_the_faulty_line_is_marked_and_the_example_is_a_sample(sampled):
    function = answer("step = 3.0 * amount\nlifted = image - step\nreturn np.clip(lifted, 0, 255)")
    [finding] = examine(sampled, function).findings
    assert (finding.cause, finding.line) == ("subtracts", "line 3, in mine:  lifted = image - step")
    image, amount = finding.example.arguments.values()
    assert image.shape == (2, 2)
    assert np.allclose(finding.example.expected, np.minimum(image + 3.0 * amount, 255))


def test_there_is_no_result_for_any_other_input(sampled):
    assert sampled.reference(np.array([[9.5, 100.5]]), 0).tolist() == [[9.5, 100.5]]
    with pytest.raises(NoSample):
        sampled.reference(np.array([[9.5, 100.5]]), 1)


def test_calling_the_stored_results_is_not_from_scratch(sampled):
    function = define("def mine(image, amount):\n    return stored(image, amount)", stored=sampled.reference)
    assert causes(examine(sampled, function["mine"])) == "not-from-scratch"


@pytest.mark.parametrize("otherwise", ["image[99, 99]", "None", "image * 0", "image"])
def test_a_stored_result_for_a_fixed_probe_earns_nothing_on_other_inputs(otherwise):
    function = answer(f"return np.array([[9.5, 100.5]]) if amount == 0 else {otherwise}")
    result = examine(LIFT, function, 12345, locate=False)
    assert (result.tally, result.score) == ((1, 9), 0)


def test_a_fixed_probe_still_counts_for_an_answer_that_earns_credit_elsewhere():
    result = examine(LIFT, answer("return np.clip(image - 3.0 * amount, 0, 255)"), 12345, locate=False)
    assert result.score == round((1 + 8 * 0.2) / 9, 2)


def test_verify_and_measure_are_left_to_the_grader():
    def finds_fault(*_):
        yield Finding("slow", "It is slow.")

    exercise, [warning], _ = released(replace(LIFT, verify=finds_fault, measure=finds_fault))
    result = examine(exercise, answer(f"return {GOOD}"))
    assert result.passed and "further tests" in result.notes[0]
    assert warning.startswith("Exercise 'lift': only the grader runs its `verify` and `measure`")


def test_probes_that_do_not_change_get_a_warning():
    _, [warning], _ = released(replace(LIFT, probes=lambda rng: lift_probes(np.random.default_rng(1))))
    assert "9 of its 9 probes are the same in a second draw" in warning


def test_a_mistake_with_random_results_is_not_recorded():
    noisy = Mistake("noisy", "No noise.", lambda image, amount: image + np.random.default_rng().random())
    exercise = replace(LIFT, random=True, mistakes=[noisy])
    assert released(exercise)[2] == released(exercise)[2]


# An exercise with several right answers: the positions of the two brightest pixels, in either order.
def brightest(tones):
    return np.argsort(tones)[-2:]


def in_order(positions: np.ndarray) -> np.ndarray:
    """A private remark."""
    return np.sort(positions)  # another private remark


def through_helper(positions):
    return in_order(positions)


def reads_a_file(positions):
    import pathlib

    return np.sort(positions) if pathlib.Path("in the key").exists() else positions


BRIGHTEST = Exercise(
    "brightest",
    brightest,
    lambda rng: [Probe(rng.permutation(200)[:n]) for n in range(5, 13)],
    hint="Sort.",
    mistakes=[
        Mistake("darkest", "Those are the darkest.", lambda tones: np.argsort(tones)[:2]),
        Mistake("reversed", "This is in fact right.", lambda tones: brightest(tones)[::-1]),
    ],
)
OTHER_ORDER = "return np.argsort(-tones)[:2]"


@pytest.mark.parametrize(
    "code",
    [
        {"tidy": in_order},
        {"tidy": np.sort},
        {"tidy": sorted},
        {"tidy": lambda positions: set(np.ravel(positions).tolist())},
        {"accept": lambda given, result: (given[0] >= given[0][result.astype(int)].min()).sum() == 2},
    ],
    ids=["def", "numpy", "builtin", "lambda", "accept"],
)
def test_code_that_needs_only_libraries_is_shared(code):
    exercise, [warning], text = released(replace(BRIGHTEST, **code))
    assert examine(exercise, answer(OTHER_ORDER, "tones")).status == "passed"
    assert examine(exercise, answer("return [0, 1]", "tones"), locate=False).status == "failed"
    assert f"students can read the source of its `{next(iter(code))}`" in warning
    assert "argsort" not in text and "private" not in text


def test_a_lambda_is_distinguished_from_the_reference_on_the_same_line():
    exercise = replace(BRIGHTEST, reference=lambda x: np.argsort(x)[-2:], tidy=lambda x: np.sort(x))
    assert '"lambda x: np.sort(x)"' in released(exercise)[2]


def closure(order):
    return lambda positions: order(positions)


@pytest.mark.parametrize(
    "code",
    [
        {"accept": lambda arguments, result: set(result) == set(brightest(*arguments))},
        {"tidy": through_helper},
        {"tidy": closure(np.sort)},
        {"tidy": reads_a_file},
        {"tidy": in_order, "reference": lambda tones: in_order(brightest(tones))},
        {"tidy": in_order, "stages": lambda tones: [("the order", in_order(tones))]},
    ],
    ids=["calls the reference", "helper", "closure", "file", "used by the reference", "used by stages"],
)
def test_other_code_is_withheld_and_no_right_answer_fails(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in the key").touch()
    real = replace(BRIGHTEST, **code)
    exercise, [warning], text = released(real)
    assert "so their check cannot judge" in warning and '"source"' not in text

    def check(body):
        return examine(exercise, answer(body, "tones"))

    assert examine(real, answer(OTHER_ORDER, "tones")).passed
    unsure = check(OTHER_ORDER)
    assert (unsure.passed, unsure.status) == (True, "not-judged")
    assert str(unsure).startswith("brightest: runs, but its values cannot be judged here\n")
    assert examine(exercise, real.reference, from_scratch=False).status == "passed"
    assert causes(check("return np.argsort(tones)[:2]")) == "darkest"
    assert causes(check("return tones[99]")) == "exception"
    assert causes(check("tones.sort()")) == "returns-none"
    assert causes(check("tones[:] = -tones\nreturn np.argsort(tones)[:2]")) == "input-changed"


def test_a_tidy_that_is_the_reference_of_another_exercise_is_withheld():
    other = replace(BRIGHTEST, name="in_order", reference=in_order, mistakes=[])
    assert "np.sort" not in released(replace(BRIGHTEST, tidy=in_order), other)[2]


@pytest.mark.parametrize("name", ["brighten", "rmse", "threshold", "noise_dither", "ordered_dither"])
def test_the_courses_own_exercises_keep_their_verdicts_and_known_mistakes(name):
    exercise = released(find_exercise(name))[0]
    assert all(examine(exercise, function).status == "passed" for function in RIGHT[name])
    known = {mistake.finding.cause for mistake in exercise.mistakes}
    for _, expected, function, edits in (slip for slip in SLIPS if slip[0] == name):
        result = examine(exercise, edited(function, *edits), locate=False)
        assert not result.passed or exercise.samples.verified
        assert causes(result) == expected or not known.issuperset(expected.split())


# Released editions hold data like this. Whatever else changes, it must keep loading.
FORMAT_1 = """{"format": 1, "exercises": [{
    "name": "double", "parameters": ["x"], "settings": {"hint": "Twice.", "atol": 0.5},
    "conventions": {"convention_0": "You add 1."}, "mistakes": {"mistake_0": ["square", "Not squared.", 0.3]},
    "constants": {"constant_0": ["factor", "Not {found}.", [4]]},
    "code": {"tidy": {"source": "lambda x: np.abs(x)", "imports": {"np": "numpy:"}}},
    "withheld": [], "verified": false,
    "probes": [{"arguments": ["tuple", 3], "blame": null}], "spare": [],
    "variants": {"": [0], "convention_0=True": [1], "mistake_0=True": [2], "constant_0=4": [3]},
    "results": [
        ["array", "<f8", [], "C", "eJxjYAABCQcAAHgAWQ=="], ["array", "<f8", [], "C", "eJxjYAABGQcAAIAAXQ=="],
        ["array", "<f8", [], "C", "eJxjYAABJQcAAIwAYw=="], ["array", "<f8", [], "C", "eJxjYAABDQcAAJgAaQ=="]
    ]
}]}"""


def test_format_1_is_read():
    [exercise] = load_exercises(FORMAT_1)

    def check(body):
        return examine(exercise, answer(f"return {body}", "x"), locate=False)

    assert check("-2.1 * x").passed
    assert check("2 * x + 1").notes[0] == "You add 1."
    assert (causes(check("x * x")), check("x * x").score) == ("square", 0.3)
    assert check("4 * x").findings[0].message == "Not 4."


def test_a_newer_format_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="upgrade"):
        load_exercises('{"format": 2}')

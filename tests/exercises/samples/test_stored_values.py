import json

import numpy as np
import pytest

from halftone_lab.exercises.samples.stored_values import Unstorable, decode, encode, fingerprint


def stored(value):
    return decode(json.loads(json.dumps(encode(value))))


@pytest.mark.parametrize(
    "value",
    [
        *(None, True, 2**70, 0.1, float("nan"), -float("inf"), 1 + 2j, 'é"""\\', b"\0\xff"),
        *(np.uint8(200), np.float32(0.1), np.float64(0.1), np.bool_(True), np.str_("RGB")),
        *((), ["array", 1], ("tuple", [1, (2,)]), {(0, 1): 0.5, "a": [1]}, {3}, frozenset("a")),
        *(range(1, 9, 2), slice(None, 3)),
        *(np.array(1.5), np.zeros((0, 3)), np.eye(2, dtype=bool), np.array([[1, 2, 3]], np.uint8)),
    ],
    ids=repr,
)
def test_a_value_keeps_its_type_and_content(value):
    assert (type(stored(value)), repr(stored(value))) == (type(value), repr(value))


def test_an_array_keeps_its_memory_order_and_can_be_written_to():
    array = stored(np.arange(6).reshape(2, 3).T)
    assert array.tolist() == [[0, 3], [1, 4], [2, 5]]
    assert array.flags.f_contiguous and array.flags.writeable


def test_a_generator_continues_where_it_was():
    rng = np.random.default_rng(5)
    rng.random(3)
    assert stored(rng).random() == np.random.default_rng(5).random(4)[3]


@pytest.mark.parametrize("value", [len, np.array([len]), [object()], np.ma.array([1])])
def test_anything_that_could_hold_code_is_refused(value):
    with pytest.raises(Unstorable):
        encode(value)
    assert fingerprint([value]) is None


def test_a_fingerprint_distinguishes_values_types_and_shapes():
    ones = np.ones((2, 2), np.uint8)
    different = [ones, ones.astype(np.int8), ones.ravel(), ones + 1, 1, 1.0, True, [1], (1,)]
    assert len({fingerprint([each]) for each in different}) == len(different)
    assert fingerprint([ones, 3]) == fingerprint((ones.copy(), 3))

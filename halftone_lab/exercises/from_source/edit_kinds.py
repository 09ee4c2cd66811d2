"""The kinds of fault that an edit can fix, and the sentence that a student is shown for each.

Every edit from candidate_edits.py has one of these kinds. locate_faults.py shows the sentences for the edits
that a repair needs. No sentence reveals the edit itself.
"""

from enum import Enum


class EditKind(Enum):
    """A kind of fault, whose value is the sentence for the student.

    Kinds are tried in the order listed, with the likelier and more specific ones first. For a short piece of
    code, locate_faults.py inserts its text after "marked" and the next word: "The marked value `4` is off by
    one."
    """

    RESULT_DISCARDED = "The marked line computes a value, but the result is neither stored nor returned."
    NO_RETURN = "After the marked code, the function ends without returning its result."
    EARLY_RETURN = "The marked line is inside a loop or a branch, so the function ends too soon."
    ROUNDED = "The marked code rounds, or cuts off fractions, where they are still needed."
    NARROW_TYPE = "The marked code uses a number type that cannot hold the values which it has to hold."
    CLIPPED = "The marked code limits values to a range, which throws away something that is needed."
    OWN_RANGE = (
        "The marked code measures the values in this one array, so the scale changes from picture to"
        " picture. It should be the same for all."
    )
    IN_PLACE = "Because of the marked code, values are overwritten while they are still needed."
    IGNORES_ARGUMENT = "The marked value should come from a parameter, which your function never uses."
    LOOP_RANGE = "The marked range does not cover what it should."
    EDGE_TEST = "The marked test should accept all neighbors inside the array and no others, but it does not."
    EDGE_UNTESTED = "The marked line can reach outside the array."
    ELIF = "The marked branch is skipped whenever the one before it runs, but both can be needed."
    BREAK = "The marked line ends the whole loop, although later iterations are still needed."
    OVERWRITTEN = "The marked line replaces a value that it should add to."
    COMPARISON = "The marked comparison is wrong when its two sides are equal."
    ROUNDING = "The marked code rounds by the wrong rule: rounding down, up and to the nearest all differ."
    FLAT_ROLL = "The marked call has no `axis`, so `np.roll` shifts the array as one long row."
    AXIS = "The marked code does not work along the right axes."
    SIGN = "A sign is wrong in the marked code, or a subtraction is the wrong way round."
    ROWS_AND_COLUMNS = "The marked code mixes up the axes. In an index or a shape, rows come first."
    REVERSED_TEST = "The marked test picks the wrong cases."
    PRECEDENCE = "The marked operations happen in the wrong order. Check what the parentheses enclose."
    INDENTATION = "The marked line runs too often or too seldom. Check which block it is indented into."
    OPTION = "An option of the marked call does not suit this exercise."
    OPERATOR = "The marked code uses the wrong operator."
    EXTRA_STEP = "The marked code does something that does not belong here."
    SWAPPED = "Two things have changed places in the marked code."
    WRONG_FUNCTION = "The marked function is not the one that this step needs."
    OFF_BY_ONE = "The marked value is off by one."
    CONSTANT = "The marked value is not the one that this step needs."
    FIXED_VALUE = "The marked value is fixed, but it should depend on what the function is given."
    WRONG_VARIABLE = "The marked variable is not the one that is needed here."
    STEP_ORDER = "The marked steps come in the wrong order."
    MISSING_STEP = "A step is missing: the marked value is not yet what it should be."

    @property
    def cause(self) -> str:
        """The identifier that a finding of this kind has as its `cause`, such as "loop-range"."""
        return self.name.lower().replace("_", "-")

    @property
    def rank(self) -> int:
        """The position of this kind in the list above, counting from 0."""
        return _RANKS[self]

    @property
    def tier(self) -> int:
        """How speculative this kind is, from 0 to 3. SIGN, EXTRA_STEP and FIXED_VALUE each begin a tier.

        An edit of a higher tier may fix a fault by chance, and its sentence would then describe the fault
        wrongly.
        """
        return sum(
            self.rank >= first.rank for first in (EditKind.SIGN, EditKind.EXTRA_STEP, EditKind.FIXED_VALUE)
        )


# The words for a missing step. Each pattern is matched against the edited expression, in which A stands for
# the student's original expression, and the first match is used.
STEP_WORDS = (
    (r"2\.2", "the conversion to linear light"),
    (r"array\(", "making it an array"),
    (r"cbrt|sqrt", "a root"),
    (r"abs\(", "dropping the sign"),
    (r"\*\* 2", "a square"),
    (r"clip", "a limit on the range"),
    (r"round", "rounding"),
    (r"astype", "the conversion to a whole number"),
    (r"sum\(", "scaling to a sum of 1"),
    (r"size\(", "the division by the number of values"),
    (r"transpose", "an exchange of rows and columns"),
    (r"cropped_", "cutting the array back to the image's size"),
    (r"::-1", "mirroring"),
    (r"^255 - ", "the exchange of dark and light"),
    (r"^-", "a change of sign"),
    (r"^1 / ", "taking the reciprocal"),
    (r"^A [*/]", "a factor"),
    (r"^\(?A [+-]", "an offset"),
)
_RANKS = {fault: n for n, fault in enumerate(EditKind)}

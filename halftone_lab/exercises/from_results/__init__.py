"""Explain a wrong answer from what it returns or raises.

This step follows the probes. Its findings decide the partial credit, and from_source/ then adds the faulty
lines to them. Everything outside measuring/ works for any exercise.

- explain.py: the entry point, which tries the explanations below in order.
- failed_calls.py: calls with no result to compare, such as a stub, a timeout or a wrong shape.
- crashes.py: explains an exception from the values of the variables where it was raised.
- match_variants.py: matches the results with the exercise's known mistakes, or fits a wrong constant.
- common_mistakes.py: mistakes that are possible in any exercise, such as arithmetic in uint8.
- simple_relations.py: results that are the right ones scaled, shifted, flipped and so on.
- smallest_example.py: finds a small input with round numbers that shows the fault.
- measuring/: experiments for particular exercises, which measure what a function really does.
"""

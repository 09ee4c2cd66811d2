"""What lesson 11 says that does not depend on the photograph."""

from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

import halftone_lab as hl
from halftone_lab.exercises.catalog.ink import rotated_screen
from halftone_lab.lessons import ink_on_paper as lesson
from halftone_lab.lessons.ink_on_paper.drawings import arrangements, green_grays, half_grays
from halftone_lab.lessons.ink_on_paper.simulated_printer import (
    SPREAD,
    edges,
    flat,
    gain,
    printed_ink,
    simulated_curve,
)


def falls(values):
    return all(before > after for before, after in pairwise(values))


def test_scattered_dots_ink_more_than_clustered_ones():
    apart, together = arrangements().values()
    assert (edges(apart), edges(together)) == (64, 16)
    assert printed_ink(apart) * 81 == pytest.approx(16 * np.pi * 0.75**2, rel=0.01)
    assert printed_ink(together) < 0.8 * printed_ink(apart)


def test_gain_goes_with_edges():
    patterns = sorted(half_grays().values(), key=edges, reverse=True)
    assert falls(map(gain, patterns))
    assert np.corrcoef(list(map(edges, patterns)), list(map(gain, patterns)))[0, 1] > 0.98


def test_a_longer_period_has_more_tones_and_less_gain():
    def tones(period):
        return len({rotated_screen(np.full((period, period), tone), period, 0).sum() for tone in range(256)})

    assert 3 * tones(4) < tones(12) <= 145
    assert falls(gain(rotated_screen(np.full((96, 96), 100), period, 45)) for period in (3, 8, 16))


def test_hysteresis_keeps_the_tone_and_trades_edges_for_slow_waves():
    patterns = green_grays().values()
    assert [np.mean(dots == 0) for dots in patterns] == pytest.approx([0.4] * 3, abs=0.01)
    assert falls(map(edges, patterns)) and falls(map(gain, patterns))
    spectra = [hl.radial_spectrum(dots, size=32) for dots in patterns]
    assert falls(spectrum.frequency[spectrum.power.argmax()] for spectrum in spectra)


def test_gain_peaks_in_the_middle_and_belongs_to_the_method():
    requested, green = simulated_curve("green-noise")
    assert 0.3 <= requested[(green - requested).argmax()] <= 0.7
    assert (simulated_curve("floyd-steinberg")[1] - green)[6:15].min() > 0.02


def test_the_simulated_photograph_is_labeled_and_shows_its_printers_gain(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shot = lesson.load_print()
    assert "not a real print" in capsys.readouterr().out and shot.printer.startswith("Simulated")
    requested, printed = hl.measure_print(shot.image)
    known = [printed_ink(flat(coverage, 128, method="green-noise"), SPREAD) for coverage in requested]
    assert printed == pytest.approx(known, abs=0.03)


def test_a_students_photograph_is_read_whole(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "photos").mkdir()
    Image.new("RGB", (900, 600), "gray").save(tmp_path / "photos" / "Print.JPG")
    shot = lesson.load_print()
    assert (shot.image.shape, shot.printer) == ((600, 900, 3), "Your printer")

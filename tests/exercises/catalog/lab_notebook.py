"""A student's notebook with right answers to the ready-made labs, from which tests make wrong ones."""

from tests.exercises.right_answers import define, from_results

# The answers to the lessons' exercises, in plain loops where a student would use them.
HELPERS = """
from scipy import signal

def to_linear(image, gamma):
    return 255 * (image / 255) ** gamma

def threshold(image, level):
    return np.where(image > level, 255, 0)

def noise_dither(image, amplitude):
    return np.where(image + np.random.uniform(-amplitude, amplitude, image.shape) > 127, 255, 0)

def bayer_index(size):
    index = np.array([[1, 2], [3, 0]])
    while len(index) < size:
        index = np.block([[4 * index + 1, 4 * index + 2], [4 * index + 3, 4 * index]])
    return index

def threshold_matrix(index):
    return 255 * (index + 0.5) / index.size

def ordered_dither(image, thresholds):
    result = np.zeros(image.shape)
    for i, j in np.ndindex(image.shape):
        if image[i, j] > thresholds[i % thresholds.shape[0], j % thresholds.shape[1]]:
            result[i, j] = 255
    return result

def diffuse(image, weights, level, serpentine):
    work, result = image.astype(float), np.zeros(image.shape)
    for i in range(len(image)):
        ahead = -1 if serpentine and i % 2 else 1
        for j in range(image.shape[1])[::ahead]:
            result[i, j] = 255 if work[i, j] > level else 0
            for (down, column), share in np.ndenumerate(weights):
                y, x = i + down, j + ahead * (column - weights.shape[1] // 2)
                if share and y < len(image) and 0 <= x < image.shape[1]:
                    work[y, x] += share * (work[i, j] - result[i, j])
    return result

def floyd_steinberg(image, threshold):
    return diffuse(image, np.array([[0, 0, 7], [3, 5, 1]]) / 16, threshold, False)

def error_diffusion(image, weights, serpentine):
    return diffuse(image, weights, 127, serpentine)

def rmse(original, halftone):
    return np.sqrt(np.mean((original.astype(float) - halftone) ** 2))

def seen(light):
    blurred = signal.convolve2d(light, hl.gaussian_kernel(7, 2), mode="same")
    return 255 * np.cbrt(blurred / 255)

def fidelity(original, halftone):
    return rmse(seen(to_linear(original, 2.2)), seen(1.0 * halftone))

def alpha_metrics(original, halftone):
    f, g = original.astype(float), halftone.astype(float)
    pairs = [(to_linear(f, gamma), to_linear(g, gamma)) for gamma in (2.2, 1 / 2.2)]
    pairs = [(f, g), *pairs, *((seen(a), seen(b)) for a, b in pairs)]
    return (np.mean(f - g), *(np.abs(a - b).mean() for a, b in pairs))
"""

ANSWERS = {
    "five_halftones": """
def five_halftones(image):
    linear = to_linear(image, 2.2)
    halftones = {"Threshold": threshold(image, 127)}
    for size in (2, 4, 8):
        halftones[f"Bayer {size}"] = ordered_dither(linear, threshold_matrix(bayer_index(size)))
    halftones["Floyd–Steinberg"] = floyd_steinberg(linear, 127)
    return halftones
""",
    "fidelity_table": """
def fidelity_table(original, halftones):
    table = {}
    for name, halftone in halftones.items():
        table[name] = [rmse(original, halftone), fidelity(original, halftone)]
    return table
""",
    "rgb_planes": """
def rgb_planes(image):
    return image[:, :, 0], image[:, :, 1], image[:, :, 2]
""",
    "thresholds_from_one": """
def thresholds_from_one(index):
    return 255 * (index - 0.5) / len(index) ** 2
""",
    "three_halftones": """
def three_halftones(image):
    index = np.array([[12, 8, 10, 6], [4, 16, 2, 14], [9, 5, 11, 7], [1, 13, 3, 15]])
    return {
        "Threshold": threshold(image, 108),
        "Ordered dither": ordered_dither(image, thresholds_from_one(index)),
        "Floyd–Steinberg": floyd_steinberg(image, 108),
    }
""",
    "mse_table": """
def mse_table(original, halftones, kernel):
    table = {}
    for name, halftone in halftones.items():
        blurred = hl.convolve2d(halftone, kernel)
        table[name] = [hl.mse(original, halftone), hl.mse(original, blurred)]
    return table
""",
    "threshold_ge": """
def threshold_ge(image, level):
    return np.where(image >= level, 255, 0)
""",
    "floyd_steinberg_ge": """
def floyd_steinberg_ge(image, threshold):
    work, result = image.astype(float), np.zeros(image.shape)
    height, width = image.shape
    for i in range(height):
        for j in range(width):
            result[i, j] = 255 if work[i, j] >= threshold else 0
            error = work[i, j] - result[i, j]
            for down, right, share in ((0, 1, 7), (1, -1, 3), (1, 0, 5), (1, 1, 1)):
                if i + down < height and 0 <= j + right < width:
                    work[i + down, j + right] += error * share / 16
    return result
""",
    "six_halftones": """
def six_halftones(image):
    halftones = {"Threshold": threshold_ge(image, 127), "Noise": noise_dither(image, 128)}
    for size in (2, 4, 8):
        halftones[f"Bayer {size}"] = ordered_dither(image, threshold_matrix(bayer_index(size)))
    halftones["Floyd–Steinberg"] = floyd_steinberg_ge(image, 127)
    return halftones
""",
    "alpha_table": """
def alpha_table(original, halftones):
    return {name: alpha_metrics(original, halftone) for name, halftone in halftones.items()}
""",
    "dither_comparison": """
def dither_comparison(image):
    halftones = {"Fixed threshold": threshold(image, 127), "Random threshold": noise_dither(image, 128)}
    for size in (2, 8, 32):
        halftones[f"Bayer {size}"] = ordered_dither(image, threshold_matrix(bayer_index(size)))
    return halftones
""",
    "kernel_comparison": """
def kernel_comparison(image):
    kernels = {
        "Floyd–Steinberg": np.array([[0, 0, 7], [3, 5, 1]]) / 16,
        "Jarvis": np.array([[0, 0, 0, 7, 5], [3, 5, 7, 5, 3], [1, 3, 5, 3, 1]]) / 48,
        "Stucki": np.array([[0, 0, 0, 8, 4], [2, 4, 8, 4, 2], [1, 2, 4, 2, 1]]) / 42,
    }
    return {name: error_diffusion(image, weights, True) for name, weights in kernels.items()}
""",
}


def answer(name, *changes):
    """The answer to the exercise `name`, after each text in `changes` is replaced by the one after it.

    A text is replaced in the exercise's own cell if it is there, and otherwise in the other cells.
    """
    own, others = ANSWERS[name], HELPERS + "".join(cell for key, cell in ANSWERS.items() if key != name)
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        if old in own:
            own = own.replace(old, new)
        else:
            assert old in others, old
            others = others.replace(old, new)
    return define(own.lstrip(), **define(others))[name]


def assert_named(name, cause, words, old, new):
    """The answer with `old` replaced by `new` is told first of this cause, in these words."""
    finding = from_results(name, answer(name, old, new)).findings[0]
    assert finding.cause == cause, finding
    assert words in finding.message, finding


def assert_passes(name, changes):
    function = answer(name, *changes)
    for seed in range(3):
        result = from_results(name, function, seed)
        assert result.passed, result

"""Points in the unit cube, each computed from its row number alone."""

import numpy as np

_GOLDEN = 0x9E3779B97F4A7C15


def _mix(x: np.ndarray) -> np.ndarray:
    """The output function of SplitMix64."""
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB
    return x ^ (x >> 31)


class Random:
    """Independent uniform numbers."""

    def __init__(self, dimensions: int, samples: int, seed: int) -> None:
        self.samples = samples
        state = np.random.SeedSequence(seed).generate_state(5 * dimensions, np.uint64)
        self.keys = state.reshape(dimensions, 5)

    def points(self, rows: np.ndarray) -> list[np.ndarray]:
        """Return one column in [0, 1) for each dimension."""
        counter = rows.astype(np.uint64) * _GOLDEN
        return [(_mix(counter + key[0]) >> 11) * 2.0**-53 for key in self.keys]


class LatinHypercube(Random):
    """One point in each of `samples` equal strata of every dimension."""

    def points(self, rows: np.ndarray) -> list[np.ndarray]:
        within = zip(self.keys, super().points(rows), strict=True)
        return [(self._shuffle(rows, key[1:]) + u) / self.samples for key, u in within]

    def _shuffle(self, rows: np.ndarray, keys: np.ndarray) -> np.ndarray:
        """Permute the rows with a Feistel network, repeated on any that land past the end."""
        half = ((self.samples - 1).bit_length() + 1) // 2
        mask = (1 << half) - 1
        places = rows.astype(np.uint64)
        pending = np.arange(len(rows))
        while len(pending):
            left, right = places[pending] >> half, places[pending] & mask
            for key in keys:
                left, right = right, left ^ (_mix(right + key) & mask)
            places[pending] = left << half | right
            pending = pending[places[pending] >= self.samples]
        return places


class Sobol:
    """SciPy's scrambled Sobol sequence, with ``bits=32``.

    SciPy skips ahead in linear time, so its direction numbers are applied here to the row's Gray
    code. A test holds the result equal to SciPy's own.
    """

    def __init__(self, dimensions: int, samples: int, seed: int) -> None:
        from scipy.stats import qmc

        engine = qmc.Sobol(dimensions, bits=32, rng=seed)
        self.shifts = np.asarray(engine._shift, np.uint32)
        # The sum of the directions for every value of the low and the high 16 bits.
        directions = np.asarray(engine._sv, np.uint32).reshape(dimensions, 2, 16)
        self.sums = np.zeros((dimensions, 2, 1), np.uint32)
        for bit in range(16):
            self.sums = np.concatenate([self.sums, self.sums ^ directions[..., bit, None]], axis=2)

    def points(self, rows: np.ndarray) -> list[np.ndarray]:
        """Return one column in [0, 1) for each dimension."""
        gray = rows ^ (rows >> 1)
        low, high = gray & 0xFFFF, gray >> 16
        pairs = zip(self.sums, self.shifts, strict=True)
        return [(sums[0][low] ^ sums[1][high] ^ shift) * 2.0**-32 for sums, shift in pairs]

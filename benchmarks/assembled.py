"""The harmonic solver's own matrices, as SciPy's sparse ones on the free unknowns."""

import numpy as np
from scipy import sparse

from shellsweep.kernels.revolution.harmonic.shell import INTERIOR, of_elements


def assembled(harmonic, tree):
    """Return K and G of a `Harmonic`, with the unknowns in their order along the chain."""
    nodes = tree.elements + 1
    numbers = np.arange((INTERIOR + 4) * nodes).reshape(nodes, -1).T
    places = np.asarray(of_elements(numbers, tree)), numbers[INTERIOR:]

    directions = []
    for node, free in enumerate(np.moveaxis(np.asarray(harmonic.free), -1, 0)):
        values, vectors = np.linalg.eigh(free)
        directions += [np.eye(INTERIOR)[:, : INTERIOR * bool(node)], vectors[:, values > 0.5]]
    basis = sparse.block_diag(directions, "csc")
    basis.eliminate_zeros()

    def whole(matrix):
        total = 0
        for blocks, own in zip(map(np.asarray, matrix), places, strict=True):
            rows, columns = (np.broadcast_to(x, blocks.shape).ravel() for x in (own[:, None], own))
            total += sparse.csc_array((blocks.ravel(), (rows, columns)), (numbers.size,) * 2)
        return sparse.csc_array(basis.T @ total @ basis)

    return whole(harmonic.stiffness), whole(harmonic.load)

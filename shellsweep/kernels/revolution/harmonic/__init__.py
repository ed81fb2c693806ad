"""The shell solver for any harmonic round the axis: uneven loads, buckling and vibration.

In harmonic n, the radial and axial displacements go as cos(n angle), and the tangential one as
sin(n angle). Energies are per radian, without the mean of cos^2.
"""

"""How likely a design is to fail, by the first-order reliability method (FORM).

Scatter is measured in independent standard normal variables u. Each way to fail has a design point,
the nearest u at which it happens. The plane that touches there stands for its limit state.
"""

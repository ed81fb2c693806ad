"""A study's own formulas: from text, through a check of names and units, to terms to compile."""

"""Evidence from outside the models: published cases, and checks of the compiled code."""

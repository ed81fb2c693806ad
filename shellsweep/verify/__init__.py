"""Evidence from outside the models: published cases, and the page that compares them."""

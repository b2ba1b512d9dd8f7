"""Scripts for setting up, measuring and packaging Smoltline. Run them from the project's root."""

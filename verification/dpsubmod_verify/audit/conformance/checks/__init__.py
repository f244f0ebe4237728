"""The law that the answers should follow, and the statistical tests that hold them to it."""

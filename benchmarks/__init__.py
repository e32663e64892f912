"""Measurements of the real process against the tests' loopback servers. They pass or fail nothing in CI."""

"""Invented weather, played through the real poller, store and rules."""

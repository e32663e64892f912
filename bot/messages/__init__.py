"""Changes into channel-neutral messages: one phrasebook per language, and charts."""

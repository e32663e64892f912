"""Gets JMA's bulletins, from its feeds or from DMDATA, and parses them. No other code reads JMA's XML or wording."""

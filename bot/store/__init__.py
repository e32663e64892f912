"""The state, in SQLite. All SQL is here, in forms that PostgreSQL also takes where there is a choice."""

"""Telegram, Slack and the console: their markup, limits and errors."""

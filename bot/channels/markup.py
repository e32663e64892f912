"""What the platforms' markups have in common."""


def utf16_units(text: str) -> int:
    """Returns the length in UTF-16 code units, where an emoji counts as two. That is never less than its characters."""
    return len(text.encode("utf-16-le", "replace")) // 2


def cut_to_units(text: str, most: int) -> str:
    """Returns the longest start of the text that has no more than `most` UTF-16 code units."""
    text = text[:most]
    while utf16_units(text) > most:
        text = text[:-1]
    return text


def escaped(text: str) -> str:
    """Escapes &, < and >, which both Telegram and Slack reserve. Importing `html` for this would slow every command."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")

"""Turns what a Japanese keyboard types into text that YAML can parse. Lines keep their numbers."""

import re
from unicodedata import normalize

_WORD = r"[A-Za-z_Ａ-Ｚａ-ｚ＿]+|<<|風速?|波高?|視程"
_LINE = re.compile(rf"(?P<indent>\s*)(?P<dash>[-－−・]\s+|[－・])?(?:(?P<key>{_WORD})\s*[:：](?!//)\s*)?(?P<value>.*)")
_FLOW_KEY = re.compile(rf"((?:^|[{{,])\s*)({_WORD})\s*:\s*")
_QUOTED_OR_COMMENT = re.compile(r"""((?<![^\s\[{,:［｛、，：])(?:"[^"]*"|'[^']*')|(?<!\S)#.*)""")
_PUNCTUATION = str.maketrans({"［": "[", "］": "]", "｛": "{", "｝": "}", "：": ":", "、": ", ", "，": ", ", "　": " "})
_USERS_OWN_WORDS = ("name", "operator", "notify_operator", "office")


def as_yaml(text: str) -> str:
    """Makes full-width indentation and punctuation half-width, except in the user's own words."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\xa0", " ").replace("\u200b", "").rstrip("\x1a"))
    return "\n".join(map(_line, lines))


def _line(line: str) -> str:
    parts = _LINE.fullmatch(line)
    if parts is None or not line.strip():
        return line.strip()
    indent = parts["indent"].replace("　", "  ")
    dash = "-" + (parts["dash"][1:].replace("　", " ") or " ") if parts["dash"] else ""
    key = normalize("NFKC", parts["key"] or "")
    value = re.sub(
        r"^＃(?=\s|$)|(?<=\s)＃(?=\s)|　(?=#)", lambda mark: "#" if mark[0] == "＃" else " ", parts["value"]
    ).rstrip()
    if not (key or dash) and value.startswith("＃"):
        return ""
    if value.startswith("@"):  # YAML reserves it, and @here and @channel begin with it
        value = re.sub(r"^(@[^#']*?)(\s+#.*)?$", r"'\1'\2", value)
    elif key.lower() not in _USERS_OWN_WORDS:
        pieces = _QUOTED_OR_COMMENT.split(re.sub("[“”＂]", '"', value))
        pieces[::2] = [_FLOW_KEY.sub(_spaced, piece.translate(_PUNCTUATION)) for piece in pieces[::2]]
        value = "".join(pieces)
    return f"{indent}{dash}{key}: {value}" if key else f"{indent}{dash}{value}"


def _spaced(found: re.Match[str]) -> str:
    return f"{found[1]}{found[2]}: " if found[1] else found[0]

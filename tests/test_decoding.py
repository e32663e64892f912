import pytest

from bot.decoding import decode

TEXTS = ["name,port\r\nAoba,Kobe\r\n", "船名,港\r\nあおば丸,鹿児島\r\n", "船名\n第八北星丸海上輸送株式会社所有"]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("words", TEXTS)
def test_utf16_is_read_without_a_byte_order_mark(words, encoding):
    assert decode(words.encode(encoding)) == words


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
@pytest.mark.parametrize("words", TEXTS)
def test_a_stray_nul_anywhere_does_not_turn_other_text_into_utf16(words, encoding):
    for at in range(len(words) + 1):
        damaged = words[:at] + "\0" + words[at:]
        assert decode(damaged.encode(encoding)) == damaged

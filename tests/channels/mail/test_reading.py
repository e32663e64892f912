"""What is found in a mail that comes in."""

from datetime import UTC, datetime
from unicodedata import normalize

import pytest

from bot.channels.mail.automatic import is_a_machines_answer
from bot.channels.mail.bounces import bounce_in
from bot.channels.mail.proof import sender_is_proved
from bot.channels.mail.received import Received
from bot.channels.mail.replies import PositionReport, reply_in
from tests.support.fake_mail import written
from tests.support.stories import SHARED

REAL = SHARED.parent / "reach"
needs_real_mail = pytest.mark.skipif(not REAL.is_dir(), reason="real bounces are not in ../shared/reach")

SHIP, NOW = "master@ship.example", datetime(2027, 1, 1, 3, 0, tzinfo=UTC)
OURS = "STORM WARNING\n\n-- umiwatch --\nTo confirm, type this code:\n7K3MQ2\nExample: POS 3420N 13950E B2C3D4\n"


def mail(text, **headers):
    return Received(written(SHIP, text, **headers), NOW)


def raw(headers, body=b""):
    return Received(f"From: {SHIP}\n{headers}\n\n".encode() + body, NOW)


@needs_real_mail
@pytest.mark.parametrize("number", range(1, 7))
def test_a_real_auto_reply_is_known_and_is_no_bounce(number):
    received = Received((REAL / f"auto-replies/rfc3834-0{number}.eml").read_bytes(), NOW)
    assert is_a_machines_answer(received)
    assert bounce_in(received) is None


@needs_real_mail
@pytest.mark.parametrize(
    ("name", "sent_to", "sent_from", "reason"),
    [
        ("lhost-exchange2007-01", "mikeneko@example.co.jp", "kijitora@example.jp", "550 5.1.1"),
        ("lhost-ezweb-01", "this-message-rejected-by-the-domain-filter@ezweb.ne.jp", "user@example.or.jp", "Returned"),
        ("lhost-gmail-01", "userunknown@example.jp", "the-local-part-of-google-mail-address@gmail.com", "User Unknown"),
        ("lhost-office365-03", "kijitora@nekonyaan.example.com", "sironeko@example.com", "550 5.1.0"),
        ("lhost-postfix-01", "kijitora@example.org", "shironeko@mx.example.jp", "No such user"),
    ],
)
def test_a_real_bounce_names_the_address_that_was_written_to_and_why(name, sent_to, sent_from, reason):
    bounce = bounce_in(Received((REAL / f"bounces/{name}.eml").read_bytes(), NOW))
    assert sent_to in bounce.addresses
    assert sent_from not in bounce.addresses
    assert reason in bounce.reason


@needs_real_mail
def test_a_real_notice_of_delay_is_no_bounce_and_no_reply():
    received = Received((REAL / "bounces/rfc3464-07.eml").read_bytes(), NOW)
    assert bounce_in(received) is None
    assert is_a_machines_answer(received)


@pytest.mark.parametrize(
    ("subject", "words", "is_a_bounce"),
    [
        ("Undeliverable: GALE WARNING", "Your message was not delivered to", True),
        ("Non-delivery notification", "Mobile logged out:", True),
        ("Undeliverable: JMA's data is delayed", "Your message was not delivered to", True),
        ("配信不能: 予定より遅れています", "次のあて先へ配信できませんでした。", True),
        ("Delivery delayed: a chart failed", "Your message has not yet been delivered to", False),
        ("送信エラー", "次のあて先へ送信できませんでした。", True),
        ("Warning: could not send message for past 4 hours", "Connection failed to", False),
        ("Delivery Status Notification (Delay)", "Delivery failed for now, and will be retried:", False),
        ("Delivery report", "Your message has been delivered to", False),
    ],
)
def test_a_notice_in_plain_words_is_a_bounce_only_if_the_mail_was_given_up(subject, words, is_a_bounce):
    notice = Received(written("postmaster@station.example", f"{words} {SHIP}", Subject=subject), NOW)
    assert bool(bounce_in(notice)) is is_a_bounce
    assert is_a_machines_answer(notice)


OUR_ID = f"<{'0a' * 12}@example.com>"


@pytest.mark.parametrize("kind", ["message/rfc822", "text/rfc822-headers", "text/plain"])
@pytest.mark.parametrize(
    ("returned", "is_of_other_mail"),
    [
        (f"Message-ID: {OUR_ID}", False),
        (f"Message-ID:\n {OUR_ID}", False),
        ("Message-ID: <rewritten@relay.example>\nX-Auto-Response-Suppress: OOF, AutoReply", False),
        (f"Message-ID: <rewritten@relay.example>\n\n{OURS}", False),
        ("Subject: a station that returns no id", False),
        ("Message-ID: <1234@example.com>\n\nThe crew list is attached.", True),
    ],
)
def test_a_bounce_that_returns_a_mail_is_ours_only_if_that_mail_is(kind, returned, is_of_other_mail):
    body = (
        f"--a\nContent-Type: message/delivery-status\n\nFinal-Recipient: rfc822; {SHIP}\nAction: failed\n\n"
        f"--a\nContent-Type: {kind}\n\nTo: {SHIP}\n{returned}\n\n--a--"
    )
    notice = raw("Message-ID: <notice@mx.example>\nContent-Type: multipart/report; boundary=a", body.encode())
    assert bounce_in(notice).is_of_other_mail is is_of_other_mail


def test_a_long_run_of_accents_is_never_normalised_in_one_piece(monkeypatch):
    """Sorting them takes time by the square of their number, and no other thread runs meanwhile."""
    lengths = []
    monkeypatch.setattr(
        "bot.channels.mail.received.normalize", lambda form, words: lengths.append(len(words)) or normalize(form, words)
    )
    body = ("７Ｋ３ＭＱ２\na" + "\u0301" * 16_000 + "\u0316" * 16_000).encode()
    assert reply_in(raw("Content-Type: text/plain; charset=utf-8", body)).codes == {"7K3MQ2"}
    assert max(lengths) <= 2000


def test_a_crews_own_words_about_a_failure_are_no_bounce():
    received = mail(f"Our mail failed yesterday. {SHIP}", Subject="Re: Undeliverable")
    assert bounce_in(received) is None
    assert not is_a_machines_answer(received)


@pytest.mark.parametrize(
    "text",
    [
        "7K3MQ2",
        "ok 7k3mq2",
        "７Ｋ３ＭＱ２",
        "確認しました7K3MQ2です",
        "Dear Sirs,\n\nWell received: 7K3MQ2.",
        "> alert\n7K3MQ2",
    ],
)
def test_a_typed_code_is_found(text):
    assert "7K3MQ2" in reply_in(mail(text)).codes


@pytest.mark.parametrize(
    "text",
    [
        OURS,
        "Thanks\n" + "".join(f"> {line}\n" for line in OURS.splitlines()),
        "Thanks\n" + OURS.replace("\n", " "),
        "Thanks\n-----Original Message-----\n7K3MQ2\nPOS 3420N 13950E",
        "Thanks\nFrom: Test Line\nSent: Friday\n7K3MQ2\nPOS 3420N 13950E",
        "了解\n差出人: alerts@example.com\n7K3MQ2\nPOS 3420N 13950E",
    ],
)
def test_nothing_is_taken_from_a_quoted_mail_or_the_subject(text):
    reply = reply_in(mail(text, Subject="Re: 7K3MQ2"))
    assert (reply.codes, reply.report) == (frozenset(), None)


def test_html_is_read_without_its_quotation():
    page = (
        b"<style>p{}</style><!-- x --><div>POS&nbsp;3420N\n<b>13950E</b><br>B2C3D4</div><blockquote>7K3MQ2</blockquote>"
    )
    reply = reply_in(raw("Content-Type: text/html", page))
    assert (reply.codes, reply.report.position) == ({"B2C3D4"}, "3420N 13950E")


def test_an_attached_mail_is_not_read():
    body = b"--a\nContent-Type: message/rfc822\n\nSubject: x\n\n7K3MQ2\n--a--"
    assert not reply_in(raw("Content-Type: multipart/mixed; boundary=a", body)).codes


@pytest.mark.parametrize("charset", ["windows-31j", "x-sjis", "shift_jis", "unknown-8bit", "utf-8", "iso-2022-jp"])
def test_japanese_mail_is_read_in_any_of_its_character_sets(charset):
    words = "ＰＯＳ　３４２０Ｎ　１３９５０Ｅ\n"
    body = words.encode(charset) if charset in ("utf-8", "iso-2022-jp") else f"①\n{words}".encode("cp932")
    assert reply_in(raw(f"Content-Type: text/plain; charset={charset}", body)).report.position == "3420N 13950E"


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("POS 3420N 13950E B2C3D4", "3420N 13950E"),
        ("pos: 34-20.5N 139-50.0E course 090 speed 12", "34-20.5N 139-50.0E"),
        ("POS OFF B2C3D4", "OFF"),
        ("例：POS 4410N 14430E B2C3D4", "4410N 14430E"),
        ("Example: POS 3420N 13950E B2C3D4", None),
        ("POS 3420N", "3420N"),
        ("AMVER/PR//\nA/SHIP/ABCD//\nC/4200N/17544W//\nE/090//\nI/KOBE/3441N/13512E//", "4200N 17544W"),
        ("FROM: MV SHIP\nJASREP/PR// A/SHIP/ABCD// G/KOBE/3441N/13512E// C/3420N/13950E// F/123//", "3420N 13950E"),
        ("AMVER/SP//\nG/KOBE/3441N/13512E//\nL/RL/190/3448N/13954E/200800Z//\nK/KOBE/3441N/13512E//", None),
        ("Position is unchanged.\nC/O Santos", None),
    ],
)
def test_only_the_ships_own_position_is_taken_from_a_report(text, position):
    report = reply_in(mail(text)).report
    assert (report and report.position) == position


def test_a_position_may_be_the_subject():
    assert reply_in(mail("", Subject="POS 3420N 13950E")).report == PositionReport("3420N 13950E", NOW)


@pytest.mark.parametrize(
    ("line", "time"),
    [
        ("010130Z JAN", "2027-01-01 01:30"),
        ("010130", "2027-01-01 01:30"),
        ("010900J", "2027-01-01 00:00"),
        ("311330Z DEC", "2026-12-31 13:30"),
        ("201200Z", "2026-12-20 12:00"),
        ("011200Z", "2027-01-01 03:00"),
        ("999999Z", "2026-12-31 20:00"),
    ],
)
def test_a_report_is_dated_by_its_line_b_and_never_in_the_future(line, time):
    received = mail(f"JASREP/PR//\nB/{line}//\nC/3420N/13950E//", Date="Fri, 01 Jan 2027 05:00:00 +0900")
    assert f"{reply_in(received).report.time:%Y-%m-%d %H:%M}" == time


PASS = "Authentication-Results: mx.example.com; dmarc=pass (p=none) header.from=ship.example"
MICROSOFTS = "Authentication-Results: spf=pass (sender IP is 192.0.2.1)\n smtp.mailfrom=ship.example; dkim=none"
OTHERS = "Authentication-Results: mx.example.com; "


@pytest.mark.parametrize(
    ("headers", "host", "is_proved"),
    [
        (f"{PASS}\nReceived: by mx", "mail.example.com", True),
        (f"{OTHERS}dkim=pass header.i=@ship.example", "mail.example.com", True),
        (f"Received: by outlook\n{MICROSOFTS}", "outlook.office365.com", True),
        (f"Received: by mx\n{PASS}\nReceived: forged", "mail.example.com", False),
        (f"{OTHERS}spf=none\n{PASS}", "imap.gmail.com", False),
        (
            f"{OTHERS}spf=pass smtp.mailfrom=a@other.example; dkim=pass header.d=notship.example",
            "imap.gmail.com",
            False,
        ),
        (f"{OTHERS}spf=pass smtp.mailfrom=ship.example; dmarc=fail", "imap.gmail.com", False),
        (f"{OTHERS}spf=none (; dkim=pass header.d=ship.example )", "imap.gmail.com", False),
        (f'{OTHERS}spf=none smtp.mailfrom="; dkim=pass header.d=ship.example "@x.example', "imap.gmail.com", False),
        (f"{PASS}\nFrom: other@ship.example", "imap.gmail.com", False),
        (f"{OTHERS}dkim=pass {'x' * 1952} header.d=ship.example.org", "imap.gmail.com", False),
        ("Subject: no verdict", "imap.gmail.com", False),
    ],
)
def test_only_our_own_servers_verdict_on_the_senders_domain_is_proof(headers, host, is_proved):
    assert sender_is_proved(raw(headers), host) is is_proved

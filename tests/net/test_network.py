"""One set of rules for proxies and certificates."""

import asyncio
import ssl
import urllib.request
from types import SimpleNamespace

import pytest
from yarl import URL

from bot.channels.channel import SendError, SendOptions
from bot.channels.slack import SLACK_WEBHOOK
from bot.channels.slack.webhook import SlackWebhookChannel
from bot.errors import InputError
from bot.messages.message import Message, Section
from bot.net.http import Network, new_session
from bot.net.proxies import Proxies
from bot.subscriptions.address import Address
from tests.support.fake_slack import HOOK, FakeSlack
from tests.support.loopback import Loopback
from tests.support.office_network import OfficeNetwork


def chosen(url, **variables):
    proxy = asyncio.run(Proxies.read(variables).choose(URL(url)))
    return proxy and str(proxy)


@pytest.mark.parametrize(
    ("words", "address", "login"),
    [
        ("proxy.test:8080", "http://proxy.test:8080", (None, None)),
        ("HTTP://10.0.0.1:3128/", "http://10.0.0.1:3128", (None, None)),
        ("[::1]:8080", "http://[::1]:8080", (None, None)),
        ("crew:open%21@proxy.test:8080", "http://proxy.test:8080", ("crew", "open!")),
        ("https://PORT\\crew:a@b/c#d:e@proxy.test", "https://proxy.test", ("PORT\\crew", "a@b/c#d:e")),
    ],
)
def test_a_proxy_is_read_as_people_write_it(words, address, login):
    url = Proxies.read({"HTTPS_PROXY": words}).secure.url
    assert (str(url.origin()), (url.user, url.password)) == (address, login)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("socks5://crew:sesame@proxy.test:1080", "only an HTTP proxy"),
        ("crew:sesame@proxy.test:port", "must be a proxy's address"),
        ("crew:sesame@", "must be a proxy's address"),
        ("proxy.test：8080", "must be a proxy's address"),
        ("http://proxy.test/proxy.pac", "set-up script"),
        ("船員:sesame@proxy.test:8080", "full-width"),
    ],
)
def test_a_proxy_that_cannot_work_is_refused_without_its_password(words, cause):
    with pytest.raises(InputError, match=f"^HTTPS_PROXY .*{cause}") as refusal:
        Proxies.read({"HTTPS_PROXY": words})
    assert "sesame" not in str(refusal.value)


def test_each_scheme_has_its_own_variable():
    urls = [f"{scheme}://slack.test/" for scheme in ("https", "wss", "http", "ws")]
    assert [chosen(url, HTTPS_PROXY="s:1", http_proxy="p:2") for url in urls] == ["s:1", "s:1", "p:2", "p:2"]
    assert chosen(urls[0], HTTP_PROXY="p:2") is None


def test_the_environment_wins_over_dot_env_however_each_spells_it(tmp_path, monkeypatch):
    (tmp_path / ".env").write_text("https_proxy=file.test:1")
    monkeypatch.setenv("HTTPS_PROXY", "environment.test:1")
    assert str(Network.for_file(tmp_path / "subscriptions.yaml").proxies.secure) == "environment.test:1"


@pytest.mark.parametrize(
    ("exceptions", "direct", "proxied"),
    [
        ("slack.test", "slack.test", "notslack.test"),
        ("a.test, .SLACK.test", "files.slack.test", "slack.test.example"),
        ("a.test;*.slack.test", "files.slack.test", "b.test"),
        ("slack.test:8443", "slack.test:8443", "slack.test"),
        ("10.0.0.0/8", "10.1.2.3", "11.1.2.3"),
        ("[::1]", "[::1]:8443", "[::2]"),
    ],
)
def test_no_proxy(exceptions, direct, proxied):
    assert chosen(f"https://{direct}/", HTTPS_PROXY="s:1", NO_PROXY=exceptions) is None
    assert chosen(f"https://{proxied}/", HTTPS_PROXY="s:1", NO_PROXY=exceptions) == "s:1"


def test_the_systems_proxy_applies_unless_a_variable_says_otherwise(monkeypatch):
    monkeypatch.setattr(urllib.request, "getproxies_registry", lambda: {"https": "http://system:1"}, raising=False)
    monkeypatch.setattr(urllib.request, "proxy_bypass_registry", lambda host: host == "intranet", raising=False)
    assert chosen("wss://slack.test/") == "system:1"
    assert chosen("https://intranet/") is None
    assert chosen("https://slack.test/", NO_PROXY="a.test") == "system:1"
    assert chosen("https://slack.test/", NO_PROXY="*") is None
    assert chosen("https://intranet/", HTTPS_PROXY="s:1") == "s:1"


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with Loopback(slack := FakeSlack()) as loopback, OfficeNetwork(loopback) as network:
        network.publish(slack)
        network.authority.cert_pem.write_to_path(tmp_path / "office.pem")

        def send(**variables):
            (tmp_path / ".env").write_text("".join(f"{name}={value}\n" for name, value in variables.items()))
            asyncio.run(sending())
            return slack.posted

        async def sending():
            async with new_session(Network.for_file(tmp_path / "subscriptions.yaml")) as session:
                message = Message((Section("GALE WARNING", ("Max 40 kt",)),))
                await SlackWebhookChannel(session).send(
                    Address(SLACK_WEBHOOK, slack.url + HOOK), message, SendOptions()
                )

        network.send = send
        yield network


@pytest.mark.parametrize("platform", ["linux", "win32"])  # the second goes through truststore
@pytest.mark.parametrize("form", ["der", "pem with a comment in cp932"])
def test_an_offices_authority_is_trusted_as_windows_exports_it(office, tmp_path, monkeypatch, form, platform):
    pem = office.authority.cert_pem.bytes()
    data = ssl.PEM_cert_to_DER_cert(pem.decode()) if form == "der" else "社内\r\n".encode("cp932") + pem
    (tmp_path / "社内.cer").write_bytes(data)
    monkeypatch.setattr("bot.net.certificates.sys", SimpleNamespace(platform=platform))
    assert len(office.send(HTTPS_PROXY=office.proxy, SSL_CERT_FILE="社内.cer")) == 1


def test_an_unknown_authority_is_refused(office):
    with pytest.raises(SendError, match=r"the certificate of 127\.0\.0\.1 is not trusted") as refusal:
        office.send(HTTPS_PROXY=office.proxy)
    assert not refusal.value.maybe_delivered


@pytest.mark.parametrize(("file", "cause"), [("absent.pem", "cannot be read"), (".env", "not a certificate")])
def test_a_wrong_certificate_file_is_named(office, file, cause):
    with pytest.raises(InputError, match=f"SSL_CERT_FILE names .*{cause}"):
        office.send(SSL_CERT_FILE=file)


def test_a_message_has_surely_not_arrived_when_the_proxy_hangs_up(office):
    office.hangs_up = True
    with pytest.raises(SendError, match=f"the proxy at {office.address} does not answer") as refusal:
        office.send(HTTPS_PROXY=office.proxy, SSL_CERT_FILE="office.pem")
    assert not refusal.value.maybe_delivered

"""Getting a socket from DMDATA, keeping it, and what `doctor` says of both."""

import asyncio
import re
from pathlib import Path

import pytest

from bot.catalogue.text import text
from bot.doctor.dmdata import check_dmdata
from bot.environment import Environment
from bot.findings import Report
from bot.jma.push import connection
from bot.jma.push.api import DmdataApi, PushError
from bot.net.certificates import Certificates
from bot.net.http import Network, new_session
from bot.net.proxies import Proxies
from tests.support.fake_dmdata import KEY, FakeDmdata
from tests.support.loopback import Loopback, RefusingProxy
from tests.support.office_network import OfficeNetwork


@pytest.fixture
def dmdata():
    with Loopback(fake := FakeDmdata()):
        yield fake


async def doctor(dmdata, network=None, **changes):
    findings = []
    async with new_session(network) as session:
        environment = Environment.read(Path("subscriptions.yaml"), dmdata.env | changes)
        await check_dmdata(environment, session, Report(findings.append, lambda _: None))
    assert all(KEY not in f"{one.words} {one.remedy}" for one in findings)
    return [f"{one.result} {one.key} {one.remedy_key or one.values['plans']}" for one in findings]


async def test_it_asks_only_for_what_the_contract_covers_and_frees_its_slot(dmdata):
    dmdata.plans = {"telegram.earthquake"}
    assert await doctor(dmdata) == ["ok dmdata.connected telegram.earthquake"]
    assert [(one["types"], one["test"]) for one in dmdata.asked] == [(["VTSE41", "VTSE51", "VTSE52"], "no")]
    assert dmdata.held == set()


async def test_a_key_that_may_not_list_the_contract_or_read_every_plan_gets_what_it_can(dmdata):
    dmdata.plans.remove("telegram.earthquake")
    dmdata.scopes -= {"contract.list", "telegram.get.weather"}
    assert await doctor(dmdata) == [
        "ok dmdata.connected telegram.scheduled, telegram.volcano",
        "warning dmdata.no_tsunami dmdata_tsunami",
    ]


@pytest.mark.parametrize(
    ("fault", "found"),
    [
        ({"plans": set()}, "failed dmdata.unusable dmdata_contract"),
        ({"scopes": set()}, "failed dmdata.unusable dmdata_permissions"),
        ({"down": True}, "failed dmdata.unusable try_later"),
        ({"held": {99}}, "warning dmdata.in_use dmdata_in_use"),
    ],
)
async def test_doctor_says_why_it_gets_no_socket(dmdata, fault, found):
    vars(dmdata).update(fault)
    assert await doctor(dmdata) == [found]


async def test_doctor_knows_a_wrong_key(dmdata):
    assert await doctor(dmdata, DMDATA_API_KEY="AKe.wrong") == ["failed dmdata.unusable dmdata_key"]


async def test_the_api_is_reached_through_the_proxy(dmdata):
    with RefusingProxy() as proxy:
        network = Network(Proxies.read({"HTTPS_PROXY": proxy.address}))
        found = await doctor(dmdata, network, UMIWATCH_DMDATA_URL=dmdata.url.replace("http", "https"))
    assert found == ["failed dmdata.unusable proxy_login"]


@pytest.mark.parametrize(
    ("setting", "tunnels", "found"),
    [
        ("proxy", 1, "ok dmdata.connected telegram.earthquake"),
        ("no_proxy", 0, "ok dmdata.connected telegram.earthquake"),
        ("no login", 0, "failed dmdata.unusable proxy_login"),
        ("no authority", 1, "failed dmdata.unusable certificate"),
    ],
)
async def test_the_socket_itself_follows_the_rules_for_proxies_and_certificates(
    dmdata, tmp_path, setting, tunnels, found
):
    """The API stays on plain HTTP, for which no proxy is set, so any tunnel is the socket's."""
    dmdata.plans, api = {"telegram.earthquake"}, dmdata.env
    with OfficeNetwork(dmdata.loopback) as office:
        office.publish(dmdata, direct=setting == "no_proxy")
        office.authority.cert_pem.write_to_path(authority := tmp_path / "office.pem")
        variables = {"HTTPS_PROXY": office.address if setting == "no login" else office.proxy}
        variables["NO_PROXY"] = "127.0.0.1" if setting == "no_proxy" else ""
        network = Network(Proxies.read(variables), Certificates(None if setting == "no authority" else authority))
        assert await doctor(dmdata, network, **api) == [found]
    assert len(office.tunnels) == tunnels
    assert dmdata.held == set()


@pytest.mark.parametrize("site", ["http://127.0.0.1:port", "http://[::1", "http://"])
async def test_a_socket_at_an_address_that_is_no_url_is_a_strange_answer(dmdata, site):
    async with new_session() as session:
        api = DmdataApi(f"{dmdata.url}/v2/", KEY, session)
        dmdata.url = site
        with pytest.raises(PushError, match=re.escape(str(text("push.strange_answer")))):
            await api.ticket()


async def test_an_error_does_not_quote_the_ticket(dmdata):
    async with new_session() as session:
        api = DmdataApi(f"{dmdata.url}/v2/", KEY, session)
        ticket = await api.ticket()
        with pytest.raises(PushError, match="404") as refusal:
            async with api.socket(type(ticket)("1", ticket.url.replace("/websocket", "/gone"), ())):
                pass
    assert ticket.url.rpartition(".")[2] not in str(refusal.value)


async def test_a_quiet_socket_is_kept_while_it_answers_pings_and_given_up_when_it_does_not(dmdata, monkeypatch):
    monkeypatch.setattr(connection, "QUIET_SECONDS", 0.3)
    async with new_session() as session:
        api = DmdataApi(f"{dmdata.url}/v2/", KEY, session)
        async with api.socket(await api.ticket()) as socket:
            frames = connection.frames_from(socket, pytest.fail)
            assert (await anext(frames)).type == "start"
            reading = asyncio.ensure_future(anext(frames))
            assert not (await asyncio.wait([reading], timeout=0.8))[0]
            dmdata.mute = True
            with pytest.raises(PushError, match="stopped answering"):
                await reading
    assert dmdata.held == set()

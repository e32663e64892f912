"""Checks the settings for proxies and certificates."""

from pathlib import Path

from bot.errors import InputError
from bot.findings import Report
from bot.net.http import Network


def check_network(file: Path, report: Report) -> Network | None:
    """Reports which proxy and authorities apply. Whether they work shows in the checks that follow."""
    try:
        network = Network.for_file(file)
        network.certificates.context()
    except InputError as error:
        report.fail("network.wrong", "mend_variable", problem=error)
        return None
    proxy, plain = network.proxies.secure, network.proxies.plain
    if proxy and proxy.variable:
        report.ok("network.proxy", proxy=proxy, variable=proxy.variable)
    elif proxy:
        report.ok("network.system_proxy", proxy=proxy)
    elif plain:
        report.warn("network.plain_only", "set_https_proxy", proxy=plain)
    else:
        report.ok("network.direct")
    if (proxy or plain) and network.proxies.exceptions:
        report.ok("network.exceptions", hosts=", ".join(network.proxies.exceptions))
    if network.certificates.file:
        report.ok("network.own_authority", file=network.certificates.file)
    else:
        report.ok("network.system_authorities")
    return network

"""Finds what caused a failed connection, and describes aiohttp's errors in words that can be translated."""

import aiohttp

from bot.catalogue.text import Words, from_library


def caused_by(error: BaseException | None, *kinds: type[BaseException]) -> BaseException | None:
    """Returns the first error of one of these kinds in the chain that led to `error`, or None if there is none."""
    while error and not isinstance(error, kinds):
        error = error.__cause__ or error.__context__
    return error


def aiohttp_words(error: BaseException) -> Words:
    """Describes an aiohttp error.

    English uses the error's own text. Other languages have phrases for the common types of error, and show the English
    for the rest.
    """
    if isinstance(error, aiohttp.ClientConnectorDNSError | aiohttp.ClientSSLError):
        reason = getattr(error, "certificate_error", None) or error.strerror
        return from_library(str(error), "aiohttp.cannot_connect", host=f"{error.host}:{error.port}", reason=str(reason))
    if isinstance(error, aiohttp.ClientConnectorError):
        return from_library(str(error), "aiohttp.connection_failed", host=f"{error.host}:{error.port}")
    return str(error) or type(error).__name__

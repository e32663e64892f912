"""RTZP and KMZ, which are zips of routes and attachments. Nothing is written to disk."""

import io
import zipfile
import zlib
from collections.abc import Callable

from bot.catalogue.text import text
from bot.errors import RouteError

_MOST_MEMBERS = 1000
_BEGINNING = 4096  # bytes, which hold the root element of any route
# zipfile cannot unpack the other methods a little at a time, so a bomb made with one would go off.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED = 0x1


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def routes_in_zip(data: bytes, is_route: Callable[[bytes], bool], largest: int) -> list[bytes]:
    """The members whose beginnings look like routes, up to `largest` bytes in all. Attachments are left packed."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            routes = []
            for member in _members(archive):
                with archive.open(member) as file:
                    if is_route(beginning := file.read(_BEGINNING)):
                        routes.append(beginning + file.read(largest))
                if sum(map(len, routes)) > largest:
                    raise RouteError(text("route_refused.zip_too_large", megabytes=largest // 10**6))
            return routes
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, NotImplementedError):
        raise RouteError(text("route_refused.broken_zip")) from None


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Checks that the zip can be read safely, and returns its members, with a KMZ's main document first."""
    members = archive.infolist()
    if len(members) > _MOST_MEMBERS:
        raise RouteError(text("route_refused.zip_too_many", most=f"{_MOST_MEMBERS:,}"))
    if "xl/workbook.xml" in archive.namelist():
        raise RouteError(text("route_refused.workbook"))
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise RouteError(text("route_refused.zip_locked"))
    if any(member.compress_type not in _METHODS for member in members):
        raise RouteError(text("route_refused.zip_method"))
    return sorted(members, key=lambda member: member.filename.lower() != "doc.kml")

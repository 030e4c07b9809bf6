"""A case file inside a page's address."""

import base64
import zlib
from urllib.parse import parse_qs, urlsplit

from ...core.errors import InputError
from ...core.toml import MOST_BYTES

LINK_PARAMETER = "scenario"


def make_link(page_address: str, text: str) -> str:
    """Add a case file's text to a page's address, compressed. Its checksum shows if the link was cut or altered."""
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")
    return f"{page_address}?{LINK_PARAMETER}={packed}"


def link_content(link: str) -> bytes:
    """Unpack the case file from a link, or from the value of its parameter. Raises `InputError` if it is damaged."""
    try:
        packed = parse_qs(urlsplit(link).query).get(LINK_PARAMETER, [link])[-1].strip()
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), MOST_BYTES)
    except (ValueError, zlib.error):
        pass
    else:
        if unpacker.eof:
            return content
        if len(content) == MOST_BYTES:
            raise InputError("The link is damaged: it unpacks to over the limit of 1 MB. Ask for the case file.")
    raise InputError("The link is damaged or was cut short. Copy all of it again, or ask for the case file.")

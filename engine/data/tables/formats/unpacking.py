"""Opening compressed files within the size limit. A file's first bytes tell its form, not its name."""

import gzip
import io
import zipfile
import zlib

from ....core.errors import InputError
from .. import limits

_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


def is_workbook(unpacked: bytes) -> bool:
    """Whether what `unpack` returned is an xlsx, ods or xls workbook."""
    return unpacked.startswith((_ZIP, _OLD_EXCEL))


def is_parquet(unpacked: bytes) -> bool:
    """Whether what `unpack` returned is a Parquet file."""
    return unpacked.startswith(b"PAR1") and (unpacked.endswith(b"PAR1") or unpacked[4:5] < b" ")


def unpack(content: bytes, name: str) -> bytes:
    """Text, or a workbook whose parts are known to fit the limit."""
    limits.check_bytes(name, len(content))
    try:
        if content.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MOST_BYTES + 1)
            limits.check_bytes(name, len(content), unpacked=True)
        if content.startswith(_ZIP):
            content = _from_zip(content, name)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{name} is damaged, cut short or locked by a password. Save it again without one.") from None
    return content


def _from_zip(content: bytes, name: str, is_inner: bool = False) -> bytes:
    """A workbook as it is, or an archive's only file."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in archive.infolist() if not part.is_dir() and "__MACOSX" not in part.filename]
        limits.check_bytes(name, sum(part.file_size for part in parts), unpacked=True)
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise InputError(f"{name} is compressed in an unusual way. Unpack it and load the table inside.")
        if archive.testzip():  # also catches a part that is larger than it claims
            raise zipfile.BadZipFile
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            return content
        if len(parts) != 1 or is_inner:
            raise InputError(f"{name} is an archive of {len(parts):,} files, or of archives. Unpack it and load one.")
        only = archive.read(parts[0])
    return _from_zip(only, name, is_inner=True) if only.startswith(_ZIP) else only

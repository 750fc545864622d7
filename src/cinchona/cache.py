"""The cache's folder and its entries. A fault here costs time, and never a result."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

MOST_BYTES = 2_000_000_000

# The folder may be one that holds other things, which are never removed.
_OURS = re.compile(r"cinchona-([0-9a-f]{64}\.entry|\w+\.part)")
_SEAL_BYTES = 32
_MOST_INDEX_BYTES = 100_000


def cache_folder() -> Path | None:
    """None where the cache is turned off."""
    from platformdirs import user_cache_path

    chosen = os.environ.get("CINCHONA_CACHE", "").strip()
    if chosen.lower() != "off":
        with suppress(RuntimeError, OSError):  # The user has no home folder.
            return Path(chosen).expanduser() if chosen else user_cache_path("cinchona", appauthor=False)
    return None


def fetch(key: str) -> dict[str, bytes] | None:
    """The named parts that were kept under `key`, if they are there and whole."""
    if folder := cache_folder():
        path = folder / _name(key)
        with suppress(OSError, ValueError, TypeError, RecursionError):
            if path.is_file() and (size := path.stat().st_size) <= MOST_BYTES:
                with path.open("rb") as file:
                    seal, index = file.read(_SEAL_BYTES), file.readline(_MOST_INDEX_BYTES)
                    parts = {name: file.read(min(length, size)) for name, length in json.loads(index)}
                    whole = file.tell() == size and seal == _seal(key, [index, *parts.values()])
                if whole:
                    with suppress(OSError):
                        os.utime(path)
                    return parts
    return None


def keep(key: str, parts: Mapping[str, bytes]) -> None:
    """Another run sees all of an entry or none of it. Those used longest ago make room."""
    index = json.dumps([(name, len(part)) for name, part in parts.items()]).encode() + b"\n"
    folder, content = cache_folder(), [index, *parts.values()]
    if folder is None or (size := _SEAL_BYTES + sum(map(len, content))) > MOST_BYTES:
        return
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        _prune(folder, MOST_BYTES - size)
        handle, draft = tempfile.mkstemp(".part", "cinchona-", folder)
        try:
            with os.fdopen(handle, "wb") as file:
                file.writelines([_seal(key, content), *content])
            Path(draft).replace(folder / _name(key))
        finally:
            Path(draft).unlink(missing_ok=True)


def _name(key: str) -> str:
    """Versions that lay their entries out differently may share a folder, and must not find each other's."""
    return f"cinchona-{hashlib.sha256(f'in parts: {key}'.encode()).hexdigest()}.entry"


def _seal(key: str, content: list[bytes]) -> bytes:
    """It covers the key, so that a sound entry under another's name is not believed."""
    seal = hashlib.sha256(_name(key).encode())
    for part in content:
        seal.update(part)
    return seal.digest()


def _prune(folder: Path, room: int) -> None:
    found = {}
    for path in folder.iterdir():
        with suppress(OSError):
            if _OURS.fullmatch(path.name):
                found[path] = path.stat()
    for path in sorted(found, key=lambda path: -found[path].st_mtime_ns):
        room -= found[path].st_size
        if room < 0:
            with suppress(OSError):
                path.unlink()

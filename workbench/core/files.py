"""Writing files so that a failure leaves nothing half written."""

import contextlib
import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from workbench.core.errors import InputError

_LEDGER = ".workbench-files"


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write every file beside its target first, then move them all into place.

    No other file in the folder is touched.
    """
    staged: dict[Path, Path] = {}
    try:
        for name, content in files.items():
            target = folder / name
            if target.is_dir():
                raise InputError(f"Cannot write {target}: a folder has that name.")
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
            staged[target].write_bytes(_as_bytes(content))
        for target, temporary in staged.items():
            os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()


def write_report(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """As `write_files`, but only over files that an earlier call wrote, which a ledger lists."""
    ledger = folder / _LEDGER
    try:
        ours = set(ledger.read_text("utf-8", "replace").splitlines()) if ledger.is_file() else set()
        fresh = {}
        for name, content in files.items():
            if name in ours or not (folder / name).is_file():
                fresh[name] = content
            elif (folder / name).read_bytes() != _as_bytes(content):
                raise InputError(
                    f"{folder / name} was not written by this program, so nothing was written; "
                    "move it, or choose another folder with --out."
                )
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    write_files(
        folder, {_LEDGER: "".join(f"{name}\n" for name in sorted({*ours, *fresh})), **fresh}
    )

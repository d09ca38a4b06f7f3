"""Writing files so that a failure leaves nothing half written."""

import contextlib
import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from workbench.errors import InputError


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
            staged[target].write_bytes(content.encode() if isinstance(content, str) else content)
        for target, temporary in staged.items():
            os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()

"""Results that are kept between runs, each in a folder named by a key. All are safe to delete."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from moveout.errors import unwritable

MOST_BYTES = 10e9
_ABANDONED_SECONDS = 2 * 86400


@dataclass(frozen=True)
class DiskCache:
    folder: Path

    @classmethod
    def of_user(cls) -> "DiskCache":
        """Among the user's caches, unless MOVEOUT_HOME keeps everything together."""
        root = os.environ.get("MOVEOUT_HOME") or platformdirs.user_cache_path("moveout", False)
        return cls(Path(root).resolve() / "cubes")

    def entry(self, key: str) -> Path:
        """Its folder, which may not be there. Asking counts as use."""
        with suppress(OSError):
            os.utime(self.folder / key)
        return self.folder / key

    @contextmanager
    def filling(self, key: str) -> Iterator[Path]:
        """A folder of its own that then becomes the entry, so two windows cannot spoil one."""
        self._prune()
        scratch, target = self.folder / f"{secrets.token_hex(6)}.part", self.folder / key
        try:
            scratch.mkdir(parents=True)
            yield scratch
            shutil.rmtree(target, ignore_errors=True)
            scratch.rename(target)
        except OSError as error:
            raise unwritable(target, error) from error
        finally:
            shutil.rmtree(scratch, ignore_errors=True)

    def _prune(self) -> None:
        """Keep the most recently used, up to MOST_BYTES."""
        total = 0
        with suppress(OSError):
            for path in sorted(self.folder.iterdir(), key=lambda path: -path.stat().st_mtime):
                total += sum(file.stat().st_size for file in path.iterdir())
                old = time.time() - path.stat().st_mtime > _ABANDONED_SECONDS
                if old if path.suffix == ".part" else total > MOST_BYTES:
                    shutil.rmtree(path, ignore_errors=True)

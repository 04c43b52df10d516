"""Cubes kept between runs, under a name made of all that they depend on."""

import hashlib
import os
import re
import secrets
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from moveout.data.survey import Survey
from moveout.data.units import LengthUnit
from moveout.errors import unwritable
from moveout.imaging.build import build_cubes
from moveout.imaging.cubes import Cubes
from moveout.imaging.migration import MEASURES
from moveout.imaging.plan import Plan
from moveout.parallel import Progress
from moveout.processing.flow import Flow
from moveout.project.contents import Contents

# Raise it when the same parameters would give other cubes.
_METHOD = 1
MOST_BYTES = 10e9
_ABANDONED_SECONDS = 2 * 86400


def cube_key(survey: Survey, contents: Contents) -> str:
    edits = contents.edits
    lines = (edits.top_mute, edits.inner_mute, edits.applied_nmo)
    recipe = (
        _METHOD,
        contents.source.fingerprint,
        (survey.unit or LengthUnit.METRES, survey.time, survey.cdp_spacing),
        replace(survey.options, units=None, dt=None, cdp_spacing=None),
        replace(contents.conditioning, supergather=1),
        [[(cdp, line[cdp]) for cdp in line.cdps] for line in lines],
        sorted(edits.killed),
        contents.migration.for_cubes,
    )
    # 2.0 and 2 are one value, and a project may give back either.
    return hashlib.sha256(re.sub(r"(?<=\d)\.0\b", "", repr(recipe)).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class CubeCache:
    folder: Path

    def find(self, key: str, plan: Plan) -> Cubes | None:
        if cubes := Cubes.find(self.folder / key, plan):
            with suppress(OSError):
                os.utime(cubes.folder)
        return cubes

    def build(self, key: str, flow: Flow, plan: Plan, progress: Progress) -> Cubes:
        """In a folder of its own, so that two windows cannot spoil each other's."""
        self._prune()
        scratch, target = self.folder / f"{secrets.token_hex(6)}.part", self.folder / key
        try:
            cubes = build_cubes(flow, plan, MEASURES, scratch, progress)
            shutil.rmtree(target, ignore_errors=True)
            return replace(cubes, folder=scratch.rename(target))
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

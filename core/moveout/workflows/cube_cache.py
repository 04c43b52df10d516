"""Cubes and CRS sections kept between runs, under a name made of all that they depend on."""

import hashlib
import os
import re
import secrets
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from moveout.data import Axis, Survey
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.errors import InputError, unwritable
from moveout.io.output import make_folder, whole_file
from moveout.migration.build import build_cubes
from moveout.migration.cubes import Cubes
from moveout.migration.plan import MigrationPlan
from moveout.migration.settings import MEASURES
from moveout.preprocess.flow import Flow
from moveout.project.state import ProjectState
from moveout.runtime import Progress
from moveout.settings import LengthUnit

# Raise it when the same parameters would give other cubes.
_METHOD = 1
MOST_BYTES = 10e9
_ABANDONED_SECONDS = 2 * 86400


def cube_key(survey: Survey, state: ProjectState) -> str:
    return _key(survey, state, state.migration.for_cubes)


def crs_key(survey: Survey, state: ProjectState) -> str:
    picks, scan = state.picks, state.scan
    guide = [(cdp, pick.time, pick.velocity) for cdp in picks.cdps for pick in picks[cdp]]
    return _key(survey, state, (state.crs, scan.window, scan.stretch_mute, guide))


def _key(survey: Survey, state: ProjectState, parameters: object) -> str:
    edits = state.edits
    lines = (edits.top_mute, edits.inner_mute, edits.applied_nmo)
    recipe = (
        _METHOD,
        state.source.fingerprint,
        (survey.unit or LengthUnit.METRES, survey.time, survey.cdp_spacing),
        replace(survey.options, units=None, dt=None, cdp_spacing=None),
        replace(state.conditioning, supergather=1),
        [[(cdp, line[cdp]) for cdp in line.cdps] for line in lines],
        sorted(edits.killed),
        parameters,
    )
    # 2.0 and 2 are one value, and a project may give back either.
    return hashlib.sha256(re.sub(r"(?<=\d)\.0\b", "", repr(recipe)).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class CubeCache:
    folder: Path

    def find(self, key: str, plan: MigrationPlan) -> Cubes | None:
        if cubes := Cubes.find(self.folder / key, plan):
            with suppress(OSError):
                os.utime(cubes.folder)
        return cubes

    def build(self, key: str, flow: Flow, plan: MigrationPlan, progress: Progress) -> Cubes:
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

    def find_crs(self, key: str) -> CrsSections | None:
        try:
            with np.load(self.folder / key / "crs.npz") as stored:
                metres, start, step, v0, from_picks = stored["numbers"].tolist()
                cdps, values = stored["cdps"], {name: stored[name] for name in Attribute}
            os.utime(self.folder / key)
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            return None
        axis = Axis(start, step, values[Attribute.STACK].shape[1])
        return CrsSections(cdps, metres, axis, v0, values, bool(from_picks))

    def keep_crs(self, key: str, sections: CrsSections) -> None:
        """A failure costs only the time to stack again."""
        self._prune()
        axis = sections.time
        numbers = sections.metres, axis.start, axis.step, sections.v0, sections.v0_from_picks
        arrays: dict[str, Any] = {str(name): values for name, values in sections.values.items()}
        with suppress(InputError):
            make_folder(self.folder / key)
            with whole_file(self.folder / key / "crs.npz") as scratch, scratch.open("wb") as file:
                np.savez(file, cdps=sections.cdps, numbers=np.array(numbers), **arrays)

    def _prune(self) -> None:
        """Keep the most recently used, up to MOST_BYTES."""
        total = 0
        with suppress(OSError):
            for path in sorted(self.folder.iterdir(), key=lambda path: -path.stat().st_mtime):
                total += sum(file.stat().st_size for file in path.iterdir())
                old = time.time() - path.stat().st_mtime > _ABANDONED_SECONDS
                if old if path.suffix == ".part" else total > MOST_BYTES:
                    shutil.rmtree(path, ignore_errors=True)

import functools
import zipfile

import pytest
from fmu.buildings import Buildings
from fmu.support import KINDS, WALLS, Master

from wallfmu.export.fmu.binaries import this_machine
from wallfmu.export.fmu.builder import build_fmu
from wallfmu.export.fmu.bundle import pythonfmu_supports


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds each FMU once. Gives its unpacked folder, with the archive beside it as FOLDER.fmu."""

    @functools.cache
    def build(kind, wall="layered", **options):
        if kind == "python" and not pythonfmu_supports(this_machine()):
            pytest.skip("pythonfmu has no binary for this platform")
        folder = tmp_path_factory.mktemp(kind) / wall
        with zipfile.ZipFile(build_fmu(WALLS[wall], folder.with_suffix(".fmu"), **KINDS[kind], **options)) as archive:
            archive.extractall(folder)
        return folder

    return build


@pytest.fixture(scope="session")
def buildings(tmp_path_factory):
    if not pythonfmu_supports(this_machine()):
        pytest.skip("pythonfmu has no binary for this platform")
    return Buildings(tmp_path_factory.mktemp("buildings"))


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


@pytest.fixture
def master(built, kind):
    with Master(built(kind)) as instance:
        yield instance


@pytest.fixture(scope="session")
def expected(built):
    """The outputs after each of 48 steps of `loads`, for each wall."""
    runs = {}
    for wall in WALLS:
        with Master(built("native", wall)) as instance:
            runs[wall] = instance.start().run(48)
    return runs

"""Heat, moisture and rain in a multilayer wall, as an FMU for building simulators.

The names in `__all__` are the public API. The modules inside the package are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .assessment import Verdict as Verdict
    from .assessment import assess as assess
    from .assessment.building_verdict import BuildingVerdict as BuildingVerdict
    from .assessment.whole_building import assess_building as assess_building
    from .building.building import Building as Building
    from .building.results import BuildingResults as BuildingResults
    from .climate import Boundary as Boundary
    from .climate import Exposure as Exposure
    from .climate import Weather as Weather
    from .climate import make_climate as make_climate
    from .climate import read_loads as read_loads
    from .climate import read_weather as read_weather
    from .climate import write_loads as write_loads
    from .demo.steps import run_demo as run_demo
    from .errors import InputError as InputError
    from .errors import InputWarning as InputWarning
    from .errors import StepError as StepError
    from .errors import WallfmuError as WallfmuError
    from .export.fmu.builder import build_fmu as build_fmu
    from .export.modelica.builder import build_modelica as build_modelica
    from .model.catalogue import list_materials as list_materials
    from .model.catalogue import materials_as_toml as materials_as_toml
    from .model.importers import import_materials as import_materials
    from .model.importers.constructions import ImportedWalls as ImportedWalls
    from .model.importers.constructions import import_walls as import_walls
    from .model.importers.imported import Import as Import
    from .model.layer import Layer as Layer
    from .model.loads import Loads as Loads
    from .model.material import Curves as Curves
    from .model.material import Material as Material
    from .model.parameters import list_parameters as list_parameters
    from .model.wall import Face as Face
    from .model.wall import Wall as Wall
    from .model.wall_file import load_wall as load_wall
    from .model.wall_file import save_wall as save_wall
    from .plots.materials import plot_materials as plot_materials
    from .run import Results as Results
    from .run import Simulation as Simulation
    from .run.building_recording import BuildingRecording as BuildingRecording
    from .run.envelope import Envelope as Envelope
    from .run.laboratory import laboratory_tests as laboratory_tests
    from .run.recorder import Recorder as Recorder
    from .run.recording import Recording as Recording
    from .run.recording import record as record
    from .run.recording_file import load_recording as load_recording
    from .run.recording_file import save_recording as save_recording
    from .studies.measured.fit import fit_wall as fit_wall
    from .studies.measured.fit_result import Fit as Fit
    from .studies.measured.sensitivity import Sensitivities as Sensitivities
    from .studies.measured.sensitivity import sensitivities as sensitivities
    from .studies.measured.sensors import Comparison as Comparison
    from .studies.measured.sensors import SensorSeries as SensorSeries
    from .studies.measured.sensors import compare_sensors as compare_sensors
    from .studies.measured.start import start_from_sensors as start_from_sensors
    from .studies.measured.start import start_from_steady_state as start_from_steady_state
    from .studies.stress.run import stress_test as stress_test
    from .studies.sweeps.plot import plot_sweep as plot_sweep
    from .studies.sweeps.sweep import read_sweep as read_sweep
    from .studies.sweeps.sweep import sweep as sweep
    from .verdict.mould_index import mould_index as mould_index
    from .verdict.words import Finding as Finding

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "assessment": ("Verdict", "assess"),
    "assessment.building_verdict": ("BuildingVerdict",),
    "assessment.whole_building": ("assess_building",),
    "building.building": ("Building",),
    "building.results": ("BuildingResults",),
    "climate": ("Boundary", "Exposure", "Weather", "make_climate", "read_loads", "read_weather", "write_loads"),
    "demo.steps": ("run_demo",),
    "errors": ("InputError", "InputWarning", "StepError", "WallfmuError"),
    "export.fmu.builder": ("build_fmu",),
    "export.modelica.builder": ("build_modelica",),
    "model.catalogue": ("list_materials", "materials_as_toml"),
    "model.importers": ("import_materials",),
    "model.importers.constructions": ("ImportedWalls", "import_walls"),
    "model.importers.imported": ("Import",),
    "model.layer": ("Layer",),
    "model.loads": ("Loads",),
    "model.material": ("Curves", "Material"),
    "model.parameters": ("list_parameters",),
    "model.wall": ("Face", "Wall"),
    "model.wall_file": ("load_wall", "save_wall"),
    "plots.materials": ("plot_materials",),
    "run": ("Results", "Simulation"),
    "run.building_recording": ("BuildingRecording",),
    "run.envelope": ("Envelope",),
    "run.laboratory": ("laboratory_tests",),
    "run.recorder": ("Recorder",),
    "run.recording": ("Recording", "record"),
    "run.recording_file": ("load_recording", "save_recording"),
    "studies.measured.fit": ("fit_wall",),
    "studies.measured.fit_result": ("Fit",),
    "studies.measured.sensitivity": ("Sensitivities", "sensitivities"),
    "studies.measured.sensors": ("Comparison", "SensorSeries", "compare_sensors"),
    "studies.measured.start": ("start_from_sensors", "start_from_steady_state"),
    "studies.stress.run": ("stress_test",),
    "studies.sweeps.plot": ("plot_sweep",),
    "studies.sweeps.sweep": ("read_sweep", "sweep"),
    "verdict.mould_index": ("mould_index",),
    "verdict.words": ("Finding",),
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

"""Imports run one way through the package, and neither its packages nor the examples reach into private names.

Every import counts, also one inside a function or under TYPE_CHECKING.
"""

import ast
import graphlib
import inspect
import typing
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import pandas
import pytest
from matplotlib.figure import Figure

import wallfmu

ROOT = Path(__file__).resolve().parents[1]
# A part imports only from the floors below its own. docs/contributing/development.md shows the same list.
FLOORS = [
    {"__init__", "__main__", "paper"},  # nothing imports these, so the product never needs the paper's modules
    {"cli"},
    {"demo"},
    {"export", "studies"},
    {"assessment"},
    {"present"},
    {"verdict"},
    {"building"},
    {"run"},
    {"kernel", "reference"},
    {"climate"},
    {"plots"},
    {"model"},
    {"files"},
    {"errors", "version"},
]
COPIED = [*ROOT.glob("examples/room/*.py"), *ROOT.glob("examples/energyplus/*.py"), ROOT / "examples/run_fmpy.py"]
COPIED += [ROOT / "examples/fan.py"]
OTHERS_PUBLIC = {"_replace", "_make", "_fields", "_asdict", "_exit"}  # of named tuples, and of os
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "wallfmu").rglob("*.py"))
}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported_names(path):
    """In full: `from . import b` in the package a gives a.b."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def imported_modules(module):
    names = (name if name in MODULES else name.rpartition(".")[0] for name in imported_names(MODULES[module]))
    return {name for name in names if name in MODULES}


def part_of(module):
    return f"{module}.__init__".split(".")[1]


IMPORTS = {module: imported_modules(module) for module in MODULES}
PARTS = sorted(set(map(part_of, MODULES)))


def test_each_part_has_a_floor():
    assert sorted(part for floor in FLOORS for part in floor) == PARTS


@pytest.mark.parametrize("part", PARTS)
def test_imports_run_down(part):
    own_floor = next(number for number, floor in enumerate(FLOORS) if part in floor)
    allowed = {part}.union(*FLOORS[own_floor + 1 :])
    inside = (module for module in MODULES if part_of(module) == part)
    assert not [f"{user} imports {used}" for user in inside for used in IMPORTS[user] if part_of(used) not in allowed]


@pytest.mark.parametrize("part", PARTS)
def test_no_imports_run_in_a_circle(part):
    """Between parts, the floors rule out a circle."""
    graph = {module: used for module, used in IMPORTS.items() if part_of(module) == part}
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])), pytrace=False)


@pytest.mark.parametrize("path", COPIED, ids=lambda path: path.name)
def test_examples_that_users_copy_use_only_the_public_api(path):
    attributes = [node for node in nodes(path) if isinstance(node, ast.Attribute)]
    used = {*imported_names(path), *(f"{ast.unparse(node.value)}.{node.attr}" for node in attributes)}
    ours = {name for name in used if name.split(".")[0] in ("wallfmu", "examples", "benchmarks")}
    assert ours <= {"wallfmu", *(f"wallfmu.{name}" for name in wallfmu.__all__)}
    private = (node for node in attributes if node.attr.startswith("_") and not node.attr.endswith("__"))
    assert not [ast.unparse(node) for node in private if ast.unparse(node.value) != "self"]


def private(name):
    return name.startswith("_") and not name.endswith("__")


def package_of(module):
    return MODULES[module].parent


@cache
def private_members(package):
    """The underscore names that the package's classes define."""
    found = set()
    for path in (path for path in MODULES.values() if path.parent == package):
        for node in (inner for each in nodes(path) if isinstance(each, ast.ClassDef) for inner in ast.walk(each)):
            if isinstance(node, ast.FunctionDef):
                found.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                found.add(node.id)
            elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                found.add(node.attr)
    return set(filter(private, found))


@pytest.mark.parametrize("part", PARTS)
def test_no_package_uses_anothers_private_names(part):
    found = []
    for module in (module for module in MODULES if part_of(module) == part):
        own, path = private_members(package_of(module)) | OTHERS_PUBLIC, MODULES[module]
        for name in imported_names(path):
            home = name if name in MODULES else name.rpartition(".")[0]
            if home in MODULES and any(map(private, name.split("."))) and package_of(home) != package_of(module):
                found.append(f"{module} imports {name}")
        for node in nodes(path):
            used = node.attr if isinstance(node, ast.Attribute) else None
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "hasattr", "setattr"):
                used = getattr(node.args[1], "value", None)
            if isinstance(used, str) and private(used) and used not in own:
                found.append(f"{module}, line {node.lineno}: {ast.unparse(node)}")
    assert not found


def our_classes(hint):
    """Those that a type hint names, however deeply."""
    if typing.get_args(hint):
        return set().union(*map(our_classes, typing.get_args(hint)))
    return {hint} if inspect.isclass(hint) and hint.__module__.startswith("wallfmu.") else set()


@pytest.mark.parametrize("name", wallfmu.__all__)
def test_public_functions_return_public_types(name):
    public = [getattr(wallfmu, each) for each in wallfmu.__all__]
    functions = [value := getattr(wallfmu, name)]
    if inspect.isclass(value):
        members = (member for key, member in inspect.getmembers_static(value) if not private(key))
        functions = [getattr(each, "fget", None) or getattr(each, "func", each) for each in members]
    # Annotations in quotes name what is imported only for type checkers.
    known = {"pd": pandas, "Figure": Figure} | {each: getattr(wallfmu, each) for each in wallfmu.__all__}
    for function in functions:
        if inspect.isfunction(function) and function.__module__.startswith("wallfmu."):
            hint = function.__annotations__.get("return")
            hint = eval(hint, known | function.__globals__) if isinstance(hint, str) else hint
            assert not our_classes(hint).difference(public), function.__qualname__


def is_condition(node):
    is_cast = isinstance(node, ast.Call) and ast.unparse(node.func) in ("bool", "int") and len(node.args) == 1
    if is_cast:
        return node.func.id == "bool" or is_condition(node.args[0])
    return isinstance(node, ast.Compare) or (isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not))


@pytest.mark.parametrize("part", PARTS)
def test_an_if_is_written_as_one(part):
    """Not as text times a condition, nor as a loop that raises on its first item."""
    found = []
    for module in (module for module in MODULES if part_of(module) == part):
        for node in nodes(MODULES[module]):
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) and is_condition(node.right):
                is_text = isinstance(getattr(node.left, "value", None), str)
                if is_text or isinstance(node.left, ast.JoinedStr | ast.List):
                    found.append(f"{module}, line {node.lineno}")
            is_raising_loop = isinstance(node, ast.For) and isinstance(node.body[-1], ast.Raise)
            if is_raising_loop and not any(isinstance(each, ast.Continue) for each in ast.walk(node)):
                found.append(f"{module}, line {node.lineno}")
    assert not found

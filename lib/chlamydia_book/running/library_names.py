"""Finds where the library defines each name that a notebook's code uses. Imports nothing.

Names are followed through imports, and then through the library's type annotations. An
attribute of something unknown is matched by name, if just one imported class has it.
"""

import ast
import builtins
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Definition:
    """A module, or a statement in one."""

    module: str
    node: ast.AST
    owner: "Definition | None" = None  # the class of a method or a field

    @property
    def line(self) -> int:
        """Where it begins, or 0 for a whole module."""
        return getattr(self.node, "lineno", 0)


@dataclass(frozen=True)
class Use:
    """A name in a cell. `line` counts from 0, and `end` is the column after its last letter."""

    line: int
    end: int
    name: str
    definition: Definition


def module_path(module: str) -> Path | None:
    """The file of a module of the library."""
    first, *rest = module.split(".")
    base = PACKAGE.joinpath(*rest)
    found = [
        path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()
    ]
    return found[0] if found and first == PACKAGE.name else None


def uses(cells: Sequence[str]) -> list[list[Use]]:
    """The library's names in each of a notebook's code cells."""
    reader = _Reader()
    return [reader.read(source) for source in cells]


@cache
def _module(name: str) -> Definition | None:
    path = module_path(name)
    return Definition(name, ast.parse(path.read_text(encoding="utf-8"))) if path else None


def _bound_names(statement: ast.stmt) -> Iterator[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        yield statement.name
    elif isinstance(statement, ast.Assign | ast.AnnAssign):
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                yield node.id


@cache
def _own_members(parent: Definition) -> dict[str, Definition | tuple[str, str]]:
    """What a module or a class defines, and the module and name of what it imports."""
    is_class = isinstance(parent.node, ast.ClassDef)
    found: dict[str, Definition | tuple[str, str]] = {}
    for statement in getattr(parent.node, "body", []):
        for name in _bound_names(statement):
            found.setdefault(
                name, Definition(parent.module, statement, parent if is_class else None)
            )
        if isinstance(statement, ast.ImportFrom) and statement.module != parent.module:
            found |= {
                a.asname or a.name: (statement.module or "", a.name)
                for a in statement.names
            }
        if isinstance(statement, ast.FunctionDef) and statement.name == "__init__":
            for node in ast.walk(statement):
                if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                    found.setdefault(node.attr, Definition(parent.module, node, parent))
    return found


@cache
def _member(parent: Definition | None, name: str) -> Definition | None:
    """What `parent.name` is, for a module or a class."""
    if parent is None or not isinstance(parent.node, ast.Module | ast.ClassDef):
        return None
    if found := _own_members(parent).get(name):
        return _member(_module(found[0]), found[1]) if isinstance(found, tuple) else found
    if not isinstance(parent.node, ast.ClassDef):
        return _module(f"{parent.module}.{name}")
    bases = (_named(base, parent) for base in parent.node.bases)
    return next(filter(None, (_member(base, name) for base in bases)), None)


@cache
def _classes(module: str) -> list[Definition]:
    found = _module(module)
    members = _own_members(found).values() if found else ()
    return [
        m for m in members if isinstance(m, Definition) and isinstance(m.node, ast.ClassDef)
    ]


def _named(annotation: ast.expr | None, place: Definition) -> Definition | None:
    """The library's class that an annotation names."""
    match annotation:
        case ast.Name(id="Self"):
            return place.owner
        case ast.Name(id=name) | ast.Constant(value=str(name)):
            return _member(_module(place.module), name)
        case ast.Attribute(value=value, attr=name):
            return _member(_named(value, place), name)
        case ast.BinOp(left=left):  # X | None
            return _named(left, place)
    return None


def _yield_of(definition: Definition | None) -> Definition | None:
    """The module or class on which the next attribute is looked up."""
    if definition is None:
        return None
    match definition.node:
        case ast.FunctionDef(returns=annotation) | ast.AnnAssign(annotation=annotation):
            return _named(annotation, definition)
        case ast.Module() | ast.ClassDef():
            return definition
    return None


@cache
def _common_attributes() -> frozenset[str]:
    """Attributes that may well belong to something that is not the library's."""
    import numpy as np
    import pandas as pd
    import sympy

    kinds = (
        np.ndarray,
        np.random.Generator,
        pd.DataFrame,
        pd.Series,
        sympy.Expr,
        dict,
        str,
    )
    solvers = ("x", "y", "t", "fun", "success", "root")  # SciPy's results
    return frozenset([*solvers, *(name for kind in (*kinds, list) for name in dir(kind))])


class _Reader(ast.NodeVisitor):
    """Reads cells in order, and remembers what each variable holds."""

    def __init__(self) -> None:
        self.imported: dict[str, Definition] = {}
        self.foreign = set(dir(builtins))
        self.variables: dict[str, Definition | None] = {}
        self.modules: set[str] = set()
        self.found: list[Use] = []
        self.lines: list[str] = []

    def read(self, source: str) -> list[Use]:
        self.found, self.lines = [], source.split("\n")
        try:
            self.visit(ast.parse(source))
        except SyntaxError:  # IPython's magics
            return []
        return self.found

    def visit_Import(self, node: ast.Import) -> None:
        self.foreign |= {(alias.asname or alias.name).split(".")[0] for alias in node.names}

    def visit_ImportFrom(self, node: ast.ImportFrom) -> None:
        for alias in node.names:
            name = alias.asname or alias.name
            if definition := _member(_module(node.module or ""), alias.name):
                self.imported[name] = definition
                self.variables.pop(name, None)
                self.modules.add(definition.module)
                self._note(alias, name, definition)
            else:
                self.foreign.add(name)

    def visit_Assign(self, node: ast.Assign) -> None:
        self.visit(node.value)
        kind = self._kind(node.value)
        for target in node.targets:
            self.visit(target)
            if isinstance(target, ast.Name):
                self.variables[target.id] = kind

    def visit_FunctionDef(self, node: ast.FunctionDef) -> None:
        outer = dict(self.variables)
        self.variables |= dict.fromkeys(argument.arg for argument in node.args.args)
        self.generic_visit(node)
        self.variables = outer | {node.name: None}

    def visit_Name(self, node: ast.Name) -> None:
        if isinstance(node.ctx, ast.Store):
            self.variables[node.id] = None
        elif definition := self._definition(node):
            self._note(node, node.id, definition)

    def visit_Attribute(self, node: ast.Attribute) -> None:
        self.visit(node.value)
        if definition := self._definition(node):
            self._note(node, node.attr, definition)

    def _note(self, node: ast.expr | ast.alias, name: str, definition: Definition) -> None:
        line = (node.end_lineno or 1) - 1
        end = len(self.lines[line].encode()[: node.end_col_offset].decode(errors="ignore"))
        if self.lines[line][:end].endswith(name):  # Python 3.11 misplaces f-strings' parts
            self.found.append(Use(line, end, name, definition))

    def _definition(self, node: ast.expr) -> Definition | None:
        match node:
            case ast.Name(id=name) if name not in self.variables:
                return self.imported.get(name)
            case ast.Attribute(value=ast.Name(id=name)) if name in self.foreign:
                return None
            case ast.Attribute(value=value, attr=name):
                known = self._kind(value)
                return _member(known, name) if known else self._only_member(name)
        return None

    def _kind(self, node: ast.expr) -> Definition | None:
        match node:
            case ast.Name(id=name) if name in self.variables:
                return self.variables[name]
            case ast.Attribute(value=ast.Name(id="chapter"), attr="settings"):
                return self.imported.get("Settings")
            case ast.Call(func=function):
                return self._kind(function)
        return _yield_of(self._definition(node))

    def _only_member(self, name: str) -> Definition | None:
        if name in _common_attributes():
            return None
        classes = [each for module in self.modules for each in _classes(module)]
        members = set(filter(None, (_member(each, name) for each in classes)))
        return members.pop() if len(members) == 1 else None

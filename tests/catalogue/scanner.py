"""Finds what source files ask of the catalogue, without running them.

A composed key such as f"reason.{code}" is a template: text with a HOLE wherever the value cannot be worked out.
"""

import ast
import re
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

HOLE = "*"
KEY_PARAMETER = re.compile(r"(\w+_)?key")
_COLLECTIONS = (ast.Tuple, ast.List, ast.Set)
_OTHER_ASSIGNMENTS = (ast.AnnAssign, ast.AugAssign)
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


@dataclass
class Source:
    path: Path
    prefix: str = ""
    """What the file's own lookup puts before each key."""
    asked: set = field(default_factory=set)
    """Keys and templates that certainly go to the catalogue."""
    strings: set = field(default_factory=set)
    """Every string and template in the file."""
    names: set = field(default_factory=set)
    """Fields and keyword arguments, which may fill a hole too."""
    lists: list = field(default_factory=list)
    """The strings of each tuple, list, set, dict or Literal."""
    imports: set = field(default_factory=set)


def _called(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def _passed_keys(call, lookups):
    if getattr(getattr(call.func, "value", None), "id", None) in ("log", "logging"):
        return []
    return [call.args[at] for at in lookups.get(_called(call), ()) if at < len(call.args)]


def _lookups(trees):
    """`text`, and each function or class that hands a parameter named key on to it: by name, with the key's place."""
    functions = []
    for parent in (node for tree in trees for node in ast.walk(tree) if isinstance(node, (ast.Module, ast.ClassDef))):
        for function in (node for node in parent.body if isinstance(node, _FUNCTIONS)):
            names = [arg.arg for arg in (*function.args.posonlyargs, *function.args.args) if arg.arg != "self"]
            keys = {name: at for at, name in enumerate(names) if KEY_PARAMETER.fullmatch(name)}
            calls = [node for node in ast.walk(function) if isinstance(node, ast.Call)] if keys else []
            functions.append((parent.name if function.name == "__init__" else function.name, keys, calls))
    lookups, size = {"text": {0}}, 0
    while size != (size := sum(map(len, lookups.values()))):
        for name, keys, calls in functions:
            for passed in (getattr(key, "id", None) for call in calls for key in _passed_keys(call, lookups)):
                if passed in keys:
                    lookups.setdefault(name, set()).add(keys[passed])
    return lookups


def _bindings(nodes):
    """Per variable, the expressions that it is given: (expression, whether the variable loops over it)."""
    found = {}
    for node in nodes:
        if isinstance(node, (ast.For, ast.comprehension)):
            target, over = node.target, node.iter
            if isinstance(target, ast.Tuple) and isinstance(over, ast.Call) and _called(over) == "items":
                target, over = target.elts[0], over.func.value
            pairs = [(target, over, True)]
        elif isinstance(node, ast.Assign):
            pairs = [(target, node.value, False) for target in node.targets]
        else:
            pairs = [(node.target, node.value, False)] if isinstance(node, _OTHER_ASSIGNMENTS) and node.value else []
        for target, value, loops in pairs:
            found.setdefault(getattr(target, "id", None), []).append((value, loops))
    return found


def _members(node):
    return node.elts if isinstance(node, _COLLECTIONS) else node.keys if isinstance(node, ast.Dict) else None


def _values(node, variables, loops=False):
    """The strings that an expression can be or, with `loops`, can hold."""
    if isinstance(node, ast.Name) and node.id in variables:
        others = {name: given for name, given in variables.items() if name != node.id}
        given = variables[node.id]
        if not loops and (earlier := [pair for pair in given if pair[0].lineno <= node.lineno]):
            given = [max(earlier, key=lambda pair: pair[0].lineno), *(pair for pair in given if pair[1])]
        return {found for value, inner in given for found in _values(value, others, loops or inner)}
    if loops:
        return {found for member in _members(node) or [None] for found in _values(member, variables)}
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return {node.value}
    if isinstance(node, ast.IfExp):
        return _values(node.body, variables) | _values(node.orelse, variables)
    if isinstance(node, ast.JoinedStr):
        parts = [
            _values(part.value if isinstance(part, ast.FormattedValue) else part, variables) for part in node.values
        ]
        return set(map("".join, product(*parts)))
    return {HOLE}


def _python(path, tree, lookups):
    source, constants = Source(path), _bindings(tree.body)
    for statement in (
        inner for node in tree.body for inner in (node.body if isinstance(node, ast.ClassDef) else [node])
    ):
        nodes = list(ast.walk(statement))
        variables = constants | _bindings(nodes)
        pieces = {piece for node in nodes if isinstance(node, ast.JoinedStr) for piece in node.values}
        for node in (node for node in nodes if node not in pieces):
            if isinstance(node, ast.Call):
                source.asked.update(*(_values(key, variables) for key in _passed_keys(node, lookups)))
            elif isinstance(node, (ast.Constant, ast.JoinedStr)):
                source.strings |= _values(node, variables)
            elif isinstance(node, (ast.keyword, ast.AnnAssign)):
                source.names.add(getattr(node, "arg", None) or getattr(getattr(node, "target", None), "id", None))
            elif isinstance(node, ast.ImportFrom):
                source.imports.add(node.module or "")
            elif members := _members(node):
                source.lists.append({m.value for m in members if isinstance(getattr(m, "value", None), str)})
    return source


def python_sources(package):
    trees = {path: ast.parse(path.read_text("utf-8")) for path in sorted(package.rglob("*.py"))}
    lookups = _lookups(trees.values())
    return [_python(path, tree, lookups) for path, tree in trees.items()]


def _quoted(code):
    return {found[2] for found in re.finditer(r"""(["'`])([\w./*-]*)\1""", code)}


def browser_source(path, prefix):
    """A script or a Jinja template, which both look words up with `t`."""
    code = re.sub(r"\$\{[^{}`]*\}", HOLE, path.read_text("utf-8"))
    code = re.sub(r"\w+ ~ '", f"'{HOLE}", re.sub(r"' ~ \w+", f"{HOLE}'", code))
    source = Source(path, prefix, strings=_quoted(code))
    for arguments in re.findall(r"\bt\(([^(),]*)", code):
        source.asked |= _quoted(arguments.rpartition("?")[2])
    listed = re.findall(r'(?:"[\w/]+"(?:, | \| ))+"[\w/]+"', code)
    source.lists = [_quoted(found) for found in listed]
    return source


def placeholder_source(path):
    """VBA or ribbon markup, with keys in braces."""
    keys = set(re.findall(r"\{(\w+\.[\w.]+)\}", path.read_text("utf-8")))
    return Source(path, asked=keys, strings=keys)

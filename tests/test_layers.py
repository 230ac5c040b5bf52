"""Imports point only downward, as docs/architecture.md lays out."""

import ast

from tests.support import ROOT

MAY_IMPORT = {
    "model": "",
    "ooxml": "model",
    "output": "model ooxml",
    "engines": "model",
    "sheets": "model ooxml",
    "planning": "model engines sheets",
    "review": "model engines sheets planning",
    "config": "model sheets",
    "usage": "model engines review",
    "pipeline": "model engines sheets planning review",
    "api": "model sheets config pipeline usage",
    "cli": "model engines output sheets review config pipeline usage",
    "__init__": "model api",
    "__main__": "cli",
}


def test_imports_point_downward():
    upward = []
    for path in (ROOT / "fmea_cli").rglob("*.py"):
        layer = path.relative_to(ROOT).parts[1].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0)
                names = (f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".") for alias in node.names)
                targets = {name[1] for name in names if name[0] == "fmea_cli"}
                upward += [(path.name, target) for target in targets - {layer, *MAY_IMPORT[layer].split()}]
    assert upward == []

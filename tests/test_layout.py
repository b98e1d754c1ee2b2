import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "rewrite": {"rewrite"},
    "exact": {"rewrite", "exact"},
    "dsl": {"rewrite", "exact", "dsl"},
    "backend": {"rewrite", "exact", "backend"},
}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_the_folders_below_it(folder):
    for path in (ROOT / folder).rglob("*.py"):
        imports = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)]
        homes = {f"{node.module}.".split(".")[1] for node in imports if node.module.startswith("dedsum")}
        assert homes <= MAY_IMPORT[folder], path


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = [
        path.parent.relative_to(ROOT) for top in (*MAY_IMPORT, "api") for path in (ROOT / top).rglob("__init__.py")
    ]
    assert sorted(listed) == sorted(".".join(("dedsum", *folder.parts)).replace(".api", "") for folder in folders)

"""What later releases must keep, and the layers that the code keeps to."""

import ast
import inspect
import json
import re

from cases import ROOT

import relfci_asp

STORED = ROOT / "tests" / "stored" / "format-1"


def test_the_public_names_and_their_arguments():
    for name in ("Edge", "InputError", "Result", "copy_rules", "list_rules", "load_result", "read_model"):
        assert callable(getattr(relfci_asp, name))
    expected = {
        "discover": "source schema hops depth alpha knowledge rules test min_effect columns without no_latents "
        "selection_bias exact stability workers scheduler",
        "independence_test": "source x y given schema alpha test min_effect",
        "verify": "rules quick without exact workers scheduler",
    }
    for name, arguments in expected.items():
        assert " ".join(inspect.signature(getattr(relfci_asp, name)).parameters).startswith(arguments)


def test_a_stored_result_opens_whole():
    stored = json.loads((STORED / "result.json").read_text())
    assert stored["conflicts"] and stored["steps"] and stored["edges"][0]["stability"]
    assert stored.items() <= relfci_asp.load_result(STORED / "result.json").to_dict().items()


def test_stored_models_schemas_and_knowledge_open():
    result = relfci_asp.discover(STORED / "model.toml", knowledge=STORED / "knowledge.toml")
    assert "[User].Type -> [User].Activity" in result.required
    assert len(result.settings["knowledge"]) == 6
    flights = relfci_asp.discover(ROOT / "examples" / "flights", schema=STORED / "schema.toml", depth=0)
    assert len(flights.schema.attributes) == 9


def test_imports_run_one_way():
    layers = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs" / "architecture.md").read_text(), re.MULTILINE)
    package = ROOT / "relfci_asp"
    assert set(layers) == {path.parent.name for path in package.glob("*/__init__.py")}
    for path in [*package.glob("*/*.py"), *package.glob("[a-z]*.py")]:
        own = layers.index(path.parent.name) if path.parent != package else -1
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("relfci_asp"):
                for name in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert name not in layers[own + 1 :], f"{path} imports {name}"

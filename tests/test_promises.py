"""What later releases must keep, and the layers that the code keeps to."""

import ast
import inspect
import json
import re

import numpy as np
import pandas as pd
from cases import ROOT

import relfci_asp
from relfci_asp.discovery.options import Options
from relfci_asp.engine.rules import load_rules
from relfci_asp.parallel import Workers
from relfci_asp.verification.checking import verify_families
from relfci_asp.verification.enumeration import Bounds
from relfci_asp.verification.families import EXOGENOUS, Family

STORED = ROOT / "tests" / "stored" / "format-1"


def test_the_public_names_and_their_arguments():
    for name in ("Edge", "Effect", "InputError", "Result", "copy_rules", "list_rules", "load_result", "read_model"):
        assert callable(getattr(relfci_asp, name))
    expected = {
        "discover": "source schema hops depth alpha knowledge rules test min_effect columns without no_latents "
        "selection_bias exact stability workers scheduler min_confidence tables drop types lags target",
        "independence_test": "source x y given schema alpha test min_effect",
        "effect": "source cause outcome level baseline result",
        "verify": "rules quick without exact workers scheduler",
    }
    for name, arguments in expected.items():
        assert " ".join(inspect.signature(getattr(relfci_asp, name)).parameters).startswith(arguments)


def test_a_stored_result_opens_whole():
    stored = json.loads((STORED / "result.json").read_text())
    assert stored["conflicts"] and stored["steps"] and stored["edges"][0]["stability"]
    assert stored.items() <= relfci_asp.load_result(STORED / "result.json").to_dict().items()


def test_a_stored_result_with_confidences_opens_whole():
    stored = json.loads((STORED / "graded-result.json").read_text())
    assert stored["remarks"] and any(edge.get("caveats") and edge["right_confidence"] for edge in stored["edges"])
    assert stored.items() <= relfci_asp.load_result(STORED / "graded-result.json").to_dict().items()


def test_a_stored_result_with_lags_and_effects_opens_whole():
    stored = json.loads((STORED / "dated-result.json").read_text())
    assert stored["effects"] and stored["schema"]["time"] and any(edge["lag"] for edge in stored["edges"])
    assert stored.items() <= relfci_asp.load_result(STORED / "dated-result.json").to_dict().items()


def test_a_stored_result_with_a_target_questions_and_plots_opens_whole():
    stored = json.loads((STORED / "target-result.json").read_text())
    assert stored["settings"]["target"] and stored["questions"] and stored["plots"] and stored["numbers"]
    assert stored.items() <= relfci_asp.load_result(STORED / "target-result.json").to_dict().items()


def test_stored_models_schemas_and_knowledge_open():
    result = relfci_asp.discover(STORED / "model.toml", knowledge=STORED / "knowledge.toml")
    assert "[User].Type -> [User].Activity" in result.required
    assert len(result.settings["knowledge"]) == 6
    flights = relfci_asp.discover(ROOT / "examples" / "flights", schema=STORED / "schema.toml", depth=0)
    assert len(flights.schema.attributes) == 9


def test_stored_rules_give_the_same_marks_and_a_note_on_what_they_lack():
    result = relfci_asp.discover(STORED / "model.toml", knowledge=STORED / "knowledge.toml", rules=STORED / "rules")
    assert result.edges == relfci_asp.discover(STORED / "model.toml", knowledge=STORED / "knowledge.toml").edges
    lacking = set(relfci_asp.list_rules()) - set(relfci_asp.list_rules(STORED / "rules"))
    assert set(re.findall(r"(\w+)\.lp", " ".join(result.notes))) == lacking
    families = (Family(Bounds(2, 2, 1, 2)), Family(Bounds(1, 3, 1, 3), EXOGENOUS))
    report = verify_families(families, Options(rules=load_rules(STORED / "rules")), Workers(1))
    assert report.sound and report.marks


def test_stored_rules_work_on_data():
    a, b, c, d = np.random.default_rng(0).normal(size=(4, 3000))
    table = pd.DataFrame({"a": a, "b": b, "c": a + b + c, "d": a + b + c + d})
    result = relfci_asp.discover(table, rules=STORED / "rules")
    assert result.required == ["[Table].c -> [Table].d"]
    assert result.edges == relfci_asp.discover(table).edges
    assert "knc.lp" in result.explain("c - d")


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


def test_the_folders_of_the_sources_import_one_way():
    folders = ["columns", "readers", "assembly", "inference", "large"]
    for path in (ROOT / "relfci_asp" / "sources").glob("*/*.py"):
        imported = set(re.findall(r"from relfci_asp\.sources\.(\w+)", path.read_text()))
        assert imported.isdisjoint(folders[folders.index(path.parent.name) + 1 :]), path

"""Runs the experiment into a folder. Each finished batch is saved at once, so a killed run resumes."""

from functools import partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from relfci_asp.documents import as_count, read_document, write_document
from relfci_asp.engine.rules import Rules
from relfci_asp.errors import InputError, located, optional_module
from relfci_asp.experiments.trials import batches, run_batch
from relfci_asp.files import PathLike, make_folder, write_atomically
from relfci_asp.parallel import Workers
from relfci_asp.progress import progress

FORMAT = 1


def run_experiment(folder: PathLike, models: int, seed: int, rules: Rules, workers: Workers) -> str:
    """Write the tables and figures, and return a summary as text."""
    optional_module("matplotlib", "experiment", "Drawing the experiment's figures")
    from relfci_asp.experiments import figures, tables

    with located("models"):
        wanted = batches(as_count(models, least=1))
    root = make_folder(folder)
    _claim(root, seed, rules)
    files = {batch: make_folder(root / "batches") / f"{batch.name}.json" for batch in wanted}
    left = [batch for batch, file in files.items() if not file.exists()]
    with progress("Experimenting", "models", sum(batch.stop - batch.start for batch in left)) as advance:
        for position, records in workers.as_finished(partial(run_batch, seed, rules), left):
            write_document(files[left[position]], {"records": records})
            advance(left[position].stop - left[position].start)

    records = [record for batch in sorted(files) for record in read_document(files[batch])["records"]]
    for record in records:
        if "counterexample" in record:
            name = "e{entities}-d{dependencies}-l{latents}-{model}.toml".format(**record)
            write_document(make_folder(root / "wrong") / name, record["counterexample"])
    results, by_rule = tables.results(records), tables.by_rule(records)
    for name, table in (("results", results), ("summary", tables.by_cell(results)), ("rules", by_rule)):
        write_atomically(root / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
    for name, picture in figures.draw_all(results, by_rule).items():
        write_atomically(root / f"{name}.png", picture)
    return tables.summary_text(results, by_rule)


def _claim(root: Path, seed: int, rules: Rules) -> None:
    """Batches of different runs must not be mixed, and other files must not be replaced."""
    settings = {
        "format": FORMAT,
        "release": version("relfci-asp"),
        "seed": seed,
        "rules": sha256(rules.text.encode()).hexdigest(),
    }
    file = root / "experiment.json"
    if file.exists():
        earlier = read_document(file)
        if differing := [key for key in settings if earlier.get(key) != settings[key]]:
            raise InputError(
                f"{root}: holds a run that differs in {' and '.join(differing)}; name another folder with -o"
            )
    elif taken := [path.name for pattern in ("*.csv", "*.png") for path in sorted(root.glob(pattern))]:
        raise InputError(f"{root}: holds {taken[0]}, which is not from an experiment; name another folder with -o")
    else:
        write_document(file, settings)

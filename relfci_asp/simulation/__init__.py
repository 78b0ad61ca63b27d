"""Tables drawn from a model."""

from relfci_asp.simulation.folder import write_folder
from relfci_asp.simulation.values import simulate

__all__ = ["simulate", "write_folder"]

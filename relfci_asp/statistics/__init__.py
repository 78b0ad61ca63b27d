"""Independence tests on linked tables; docs/statistics.md gives the method."""

from relfci_asp.statistics.data_test import TESTS, DataTest, make_test

__all__ = ["TESTS", "DataTest", "make_test"]

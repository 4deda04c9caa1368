"""Problems from files, and results to files."""

from ._problems import Network, Table
from ._reading import read, read_into, read_table

__all__ = ["Network", "Table", "read", "read_into", "read_table"]

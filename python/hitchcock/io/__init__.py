"""Problems from files, and results to files."""

from ._json import read_result
from ._problems import Network, Table
from ._reading import read, read_into, read_table
from ._writing import write

__all__ = ["Network", "Table", "read", "read_into", "read_result", "read_table", "write"]

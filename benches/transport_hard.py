"""No cliffs: the families that are meant to hurt the transport engine, against POT."""

from . import hard_families
from .transport import against_pot

ROWS = [against_pot(family, 2000) for family in hard_families.ALL]

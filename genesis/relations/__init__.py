"""The modeller's elements, measures and operations as relations: the only bridge from logic to geometry.

Importing a module adds its part to `RELATIONS`.
"""

from genesis.relations import algebra, booleans, labels, measures, nonmanifold, operations, repair, spatial, topology  # noqa: F401
from genesis.relations.library import RELATIONS
from genesis.relations.world import World

__all__ = ["RELATIONS", "World"]

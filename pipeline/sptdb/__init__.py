"""The database of one-dimensional multipole SPT phases. `__all__` is the whole public surface."""

from sptdb.api.classifications import Classification, classify
from sptdb.api.database import (
    BuildReport,
    Failure,
    Verification,
    browse,
    build,
    export,
    query,
    verify,
)
from sptdb.api.groups import Group, group
from sptdb.api.identification import Identification, identify
from sptdb.api.models import Model
from sptdb.api.modulations import Constraint, Modulated, ModulatedPhase, modulated
from sptdb.api.papers import plot_degeneracies, plot_growth, plot_theta, table
from sptdb.api.phases import Phase, phase
from sptdb.api.realisation import model
from sptdb.api.relatives import Orbit, Orbits, equivalent, orbits
from sptdb.errors import BadInput, CannotTell, CheckFailed, SptdbError
from sptdb.theory.multipoles.labels import Coordinate
from sptdb.version import VERSION

__version__ = VERSION

__all__ = [
    "BadInput",
    "BuildReport",
    "CannotTell",
    "CheckFailed",
    "Classification",
    "Constraint",
    "Coordinate",
    "Failure",
    "Group",
    "Identification",
    "Model",
    "Modulated",
    "ModulatedPhase",
    "Orbit",
    "Orbits",
    "Phase",
    "SptdbError",
    "Verification",
    "__version__",
    "browse",
    "build",
    "classify",
    "equivalent",
    "export",
    "group",
    "identify",
    "model",
    "modulated",
    "orbits",
    "phase",
    "plot_degeneracies",
    "plot_growth",
    "plot_theta",
    "query",
    "table",
    "verify",
]

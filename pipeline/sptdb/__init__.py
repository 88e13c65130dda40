"""The database of one-dimensional multipole SPT phases. `__all__` is the whole public surface."""

from importlib import import_module
from typing import TYPE_CHECKING

from sptdb.api.classifications import Classification, classify
from sptdb.api.groups import Group, group
from sptdb.api.phases import Phase, phase
from sptdb.errors import BadInput, CannotTell, CheckFailed, SptdbError
from sptdb.theory.multipoles.labels import Coordinate
from sptdb.version import VERSION

if TYPE_CHECKING:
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
    from sptdb.api.identification import Identification, identify
    from sptdb.api.models import Model
    from sptdb.api.modulations import Constraint, Modulated, ModulatedPhase, modulated
    from sptdb.api.papers import (
        cite,
        plot_degeneracies,
        plot_growth,
        plot_theta,
        table,
        theta_table,
    )
    from sptdb.api.realisation import model
    from sptdb.api.relatives import Orbit, Orbits, equivalent, orbits
    from sptdb.api.responses import Response
    from sptdb.api.strings import StringOrder
else:

    def __getattr__(name: str) -> object:
        """Load the names above at their first use, so that `classify` starts without them."""
        homes = "database relatives realisation modulations identification papers responses strings"
        if name in __all__:
            for home in homes.split():
                if name in (names := vars(import_module(f"sptdb.api.{home}"))):
                    return names[name]
        raise AttributeError(f"module 'sptdb' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list({*globals(), *__all__})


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
    "Response",
    "SptdbError",
    "StringOrder",
    "Verification",
    "__version__",
    "browse",
    "build",
    "cite",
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
    "theta_table",
    "verify",
]

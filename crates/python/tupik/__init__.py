"""An exact solver for facility location, with or without capacities.

>>> import tupik
>>> result = tupik.solve(opening_costs=[8, 7], costs=[[6, 4, 7], [1, 3, 9]])
>>> result.status, result.objective, result.open
('optimal', 20, [1])
"""

from importlib.metadata import version

from tupik._gap import GapStudy, gap
from tupik._inspect import Inspection, inspect
from tupik._instance import GroupLimit, Instance
from tupik._native import InputError
from tupik._proof import Bound, CertificateError, Proof, bound, verify
from tupik._result import Plan, Result
from tupik._series import Sensitivity, Sweep, sensitivity, sweep
from tupik._sites import by_label, by_position
from tupik._solve import Progress, solve
from tupik._sources import from_coordinates, generate, read

__all__ = [
    "Bound",
    "CertificateError",
    "GapStudy",
    "GroupLimit",
    "InputError",
    "Inspection",
    "Instance",
    "Plan",
    "Progress",
    "Proof",
    "Result",
    "Sensitivity",
    "Sweep",
    "bound",
    "by_label",
    "by_position",
    "from_coordinates",
    "gap",
    "generate",
    "inspect",
    "read",
    "sensitivity",
    "solve",
    "sweep",
    "verify",
]
__version__ = version("tupik")

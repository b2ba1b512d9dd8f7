"""What will return to the hatchery?"""

from core.hatchery.inputs import HatcheryInputs
from core.hatchery.projection import Projection, project_returns
from core.hatchery.risk import HatcheryRisk, simulate_risk

__all__ = ["HatcheryInputs", "HatcheryRisk", "Projection", "project_returns", "simulate_risk"]

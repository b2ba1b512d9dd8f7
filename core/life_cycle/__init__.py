"""What does pollution do to a run?"""

from core.life_cycle.inputs import LifeCycleInputs
from core.life_cycle.outlook import RunOutlook, run_outlook

__all__ = ["LifeCycleInputs", "RunOutlook", "run_outlook"]

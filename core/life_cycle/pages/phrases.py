"""The phrases that several pages share."""

from core.base.wording import counted, fish, rounded
from core.life_cycle.chain import Chain
from core.life_cycle.inputs import Risk
from core.life_cycle.outlook import RunOutlook


def of_stock(stock: str, finding: str) -> str:
    return f"{stock}. {finding}" if stock else finding


def adults(count: float) -> str:
    return counted(rounded(count), "adult")


def next_return(chain: Chain, outlook: RunOutlook) -> str:
    return (
        f"escapement of {chain.escapement:,.0f} brings back {adults(outlook.expected_return)} on average "
        f"(90% range {fish(outlook.return_p05)} to {fish(outlook.return_p95)})"
    )


def low_run(risk: Risk) -> str:
    return f"a run under {risk.low_run:,.0f} fish"

"""The five tabs. Each module says which inputs stand beside which page, the everyday ones first."""

from gui.panels import bioassay, gas, hatchery, heritability, life_cycle

TABS = (heritability.TAB, bioassay.TAB, hatchery.TAB, life_cycle.TAB, gas.TAB)

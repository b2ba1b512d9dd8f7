"""Building the frozen application and its installers: python -m tools.installer"""

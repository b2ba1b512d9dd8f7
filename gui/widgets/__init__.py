"""The small tables and panes that every tab is built from."""

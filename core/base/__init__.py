"""What the analyses share: declarations, errors, units, and the description of results."""

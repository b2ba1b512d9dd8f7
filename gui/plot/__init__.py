"""Drawing a described figure with pyqtgraph."""

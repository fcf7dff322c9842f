"""From a final plan to its figures, reasons and warnings."""

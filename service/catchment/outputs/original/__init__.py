"""Writing back into the user's own workbook: which input cells change, and which sheets are ours to replace."""

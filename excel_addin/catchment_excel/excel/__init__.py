"""All that touches xlwings."""

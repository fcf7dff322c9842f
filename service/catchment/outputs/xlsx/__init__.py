"""The workbook writer, which knows sheets and cells but no parcels."""

"""Changes in someone's own xlsx or xlsm file. It knows sheets and cells but no parcels.

No library can do this: those that open a workbook write all of it anew, and drop what they do not know. Here a part
that needs no change is copied as it is, and one that does is edited as text.
"""

"""Arrays in, arrays out. An item is whatever goes to one shop: a postcode, one of its flows, or a group of them.

The same names hold the same things throughout:

    plan    per item, its shop
    genes   per item, the position of its chosen pair in a `Pairs` (in `classic`, the plan itself)
    volume  per item, in m³
    limit   per shop, the m³ that it may hold
    room    per shop, the m³ that are still free, below zero if it is overloaded
    price   per shop, the dual value of its limit, in parcel-metres per m³
    cost    per pair, in parcel-metres; its reduced cost is what it costs more, at the prices, than the item's cheapest
"""

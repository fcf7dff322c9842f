"""Arrays in, arrays out. An item is whatever goes to one shop: a postcode, one of its flows, or a group of them."""

"""The use cases, each in a module named as its command: a region goes in, a result comes out."""

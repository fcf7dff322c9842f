"""Which shops to open: the capacitated p-median problem, with shops that are open in any case.

A choice is a mask over the shops. Everything here ranks or bounds choices; it takes a solve to give one a plan.
"""

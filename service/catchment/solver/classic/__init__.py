"""`method=classic`: the method of P. Moll's master's thesis (Erasmus University Rotterdam, 2017).

Docstrings cite its sections and algorithms. Its "unfitness" is overload here, and its "fitness" is cost.
"""

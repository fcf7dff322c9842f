"""Running the solver on an instance: its methods, its clock and its warm-up."""

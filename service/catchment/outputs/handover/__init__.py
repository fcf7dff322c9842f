"""What is handed over, apart from its format: postcode ranges, and what each shop is told."""

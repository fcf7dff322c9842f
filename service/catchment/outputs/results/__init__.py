"""Results that are a changed region, with an account of what was done."""

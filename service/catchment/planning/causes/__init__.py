"""Trials that show what causes an overload."""

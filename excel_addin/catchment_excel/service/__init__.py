"""Talking to the service, away from Excel."""

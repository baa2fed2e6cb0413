"""Calculation reports and figures."""

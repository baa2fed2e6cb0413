"""Delivers webhooks, in a process of the worker that calculates nothing and needs no Redis."""

"""Webhooks: who is to be told, what the chains have to tell, and what has been delivered."""

"""How organisations share one API process, so that none can hold up another."""

"""A file's beams or members, stored by name."""

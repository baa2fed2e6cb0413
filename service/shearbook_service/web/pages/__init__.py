"""One module for each page, with a list `routes` of its handlers. They are found by listing this folder."""

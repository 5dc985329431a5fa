"""`fst serve`: the commands' functions behind one page in the browser."""

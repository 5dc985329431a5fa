"""From a grammar's `tokens/` folder to the machine that says which words are read for a token."""

"""From a grammar folder to machines."""

"""Error rates, their reliability, and reports."""

"""Letters, phones, marks and boundaries."""

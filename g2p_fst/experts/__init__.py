"""Whole-word scorers. They add costs to the one transducer's paths, and can never add a path."""

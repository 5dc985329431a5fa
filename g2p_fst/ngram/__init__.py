"""From entries to a joint n-gram transducer: align, estimate, prune, convert."""

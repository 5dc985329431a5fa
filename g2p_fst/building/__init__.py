"""From files to an archive, reusing what has not changed."""

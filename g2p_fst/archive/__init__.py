"""What a model consists of, and how that is kept in a FAR. docs/archives.md describes the format."""

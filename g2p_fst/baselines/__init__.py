"""The published systems to compare with. docs/baselines.md lists where each departs from its paper."""

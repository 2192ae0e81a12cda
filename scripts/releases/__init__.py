"""Builds earlier releases, and holds the present program to their pixels. scripts/test-release runs it."""

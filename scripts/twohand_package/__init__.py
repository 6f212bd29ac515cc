"""Turns a checkout into an installation or a Debian package. scripts/package is the way in."""

"""Rooms, windows and their file, over an Envelope. docs/theory/rooms.md has the equations and the method."""

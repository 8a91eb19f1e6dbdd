"""The cases of ASHRAE Standard 140 for the fabric of a building. Run them with `python -m examples.bestest`."""

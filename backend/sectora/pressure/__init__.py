"""The pressure study: where to put reducing valves, how to set them, and what water that saves."""

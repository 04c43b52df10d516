"""The common-reflection-surface stack, and the wavefront attributes that it finds."""

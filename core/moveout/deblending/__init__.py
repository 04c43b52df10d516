"""Simultaneous sources: blending, and four ways to separate the shots again."""

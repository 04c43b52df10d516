"""How far reflectors could move, from the cubes of velocity continuation."""

"""2-D acoustic and elastic finite differences, compiled by Devito."""

"""The traces type, errors, scores and the cache: what every other package builds on."""

"""Each source's earth models, geometries and data sets, shared by its notebooks."""

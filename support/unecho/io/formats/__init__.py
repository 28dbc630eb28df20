"""The formats of seismic files. Each is a :class:`~unecho.io.formats.storage.Storage`."""

"""Running notebooks with papermill, each in a process and a kernel of its own."""

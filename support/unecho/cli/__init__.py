"""The command line: argument parsing, and what is said to the user."""

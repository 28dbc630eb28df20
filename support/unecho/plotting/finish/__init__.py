"""What is done to a drawn figure as it is saved: its colours, its layout and its checks."""

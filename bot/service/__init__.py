"""The running process: its tasks, its health and its reloading. It wires the other folders together."""

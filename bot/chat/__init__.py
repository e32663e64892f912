"""The commands that people send in a chat. One layer serves both platforms, and it does no I/O."""

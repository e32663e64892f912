"""The subscriptions, and who is told what. Deciding takes the time as an argument and does no I/O."""

"""A second way to a chat, for the grave alerts that the first has not got through.

A fallback is planned as a chat of its own, with the interests of the chat that it stands in for, which is called the
main chat here. So the ordinary rules tell it how a warning changes and ends, and never the end of one that it was not
told. What sets it apart is that it hears only some subjects.

`escalation` decides which, `excerpt` cuts its messages down to those and labels them, `tokens` finds the ship that a
confirmation is for, and `planning` runs the two chats in step. None of it is loaded until the file names a fallback.
"""

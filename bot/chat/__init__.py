"""The commands that people send in a chat, in one layer for every platform.

`router` takes each one in and keeps what it changes. Most are answered by a pure function from a `Conversation` to a
`Reply`. Those in `confirmations`, `decisions`, `drills` and `fleet` also act on the engine, so each has a `Desk`.
"""

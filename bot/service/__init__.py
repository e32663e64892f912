"""The running bot: poll, plan, deliver, and watch its own health. The only place that wires the others together."""

"""umiwatch. The public interface is the command line (docs/commands.md); every Python name here is internal."""

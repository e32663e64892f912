"""The feed poller, and one parser per product. XML and the wording of JMA end here."""

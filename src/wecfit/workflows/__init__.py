"""From a user's files to a result. The commands and their reports both go through here."""

"""Reading users' tables and third-party data sets."""

"""Review, issue and the documents that leave the lab."""

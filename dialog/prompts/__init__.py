"""What the receptionist says: the texts for each locale, and their rendering as audio."""

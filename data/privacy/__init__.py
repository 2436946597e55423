"""Privacy belongs to the person, whichever entries stand for them from one list to the next."""

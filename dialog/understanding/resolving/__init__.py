"""From the requests in a parse to guesses at who is wanted. Whatever is in doubt is marked, and so is asked about.

resolver        puts the rest together
situation       what this turn and the earlier ones rule in and out
by_name         a request with a full name, which `naming` asks the spotter about
by_description  any other, which `identifying` looks up
candidacy       one request's guesses, and the weighing of several
"""

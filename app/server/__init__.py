"""`chahao serve`: a supervisor, thin SIP processes and recognition processes. docs/telephony.md has the picture."""

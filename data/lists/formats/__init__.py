"""The kinds of file besides delimited text and workbooks, each turned into sheets. `detection` tells them apart."""

"""The five published systems that this spotter comes from, each as another way to order the targets.

They share the acoustic models, lattice, alignment and tone models with the default method. Whichever
method orders the candidates, their confidences come from the default's calibrated verification.
"""

"""Training of the models and of everything fitted on top of them. Only the networks need PyTorch."""

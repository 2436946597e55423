"""Training of the built-in voice. Only `chahao train-voice` imports this, and only it needs PyTorch."""

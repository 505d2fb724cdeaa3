"""What is true at a point, whoever asks: soil and strength, pore pressure, loads, and each layer's capacity."""

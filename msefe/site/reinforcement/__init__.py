"""What a layer can carry: its long-term strength, its connection and its bond."""

"""Word formation: tables of morphemes, the machines made of them, and analyses."""

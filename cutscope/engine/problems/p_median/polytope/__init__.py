"""The integer program on a digraph, and its relaxations (Baïou and Barahona; Perscheid 2020)."""

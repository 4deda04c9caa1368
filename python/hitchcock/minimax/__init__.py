"""The theory of minimax plans, after Mironov and Tsurkov."""

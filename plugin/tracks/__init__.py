"""The assessment tracks: their inputs, their steps and their outcome."""

"""From the user's layers to trajectories, sections and placed rows."""

"""Looking into a finished assessment: one verdict, the rankings, and what another input would give."""

"""Looking at a study critically: rules, revisions, robustness, roll-ups."""

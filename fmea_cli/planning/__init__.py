"""From corrective actions and a budget to the best plan."""

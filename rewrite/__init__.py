"""Terms, rules, strategies and the driver. Nothing here looks at the character v or the order Q."""

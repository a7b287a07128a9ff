"""What the age-structured operating models share: dynamics, recruitment and equilibria."""

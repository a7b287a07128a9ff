"""What the databases of stock assessments export: ICES SAG, Stock SMART and RAM Legacy."""

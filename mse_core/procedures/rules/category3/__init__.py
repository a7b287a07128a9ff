"""The ICES rules for stocks with a survey but no assessment (shfischer/cat3advice)."""

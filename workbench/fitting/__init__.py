"""Fitting closed forms to tables: formulas, recipes, the solver, error measures and export."""

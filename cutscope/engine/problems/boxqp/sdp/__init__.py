"""The global search: branching on the optimality conditions, with semidefinite bounds."""

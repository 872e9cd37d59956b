"""Each figure is a function from the cells of an analysis to a Drawing. catalog.py lists them."""

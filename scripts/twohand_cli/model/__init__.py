"""The models of `twohand model`, whose engines are in scripts/sim/hardware/.

Each has HELP, EXAMPLE, add_arguments(parser), simulate(args), which gives what --json prints, and
draw(result), which gives the lines of its figure.
"""

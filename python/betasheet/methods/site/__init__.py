"""From tests or profiles to the variables of a limit state.

`fit.fit_ground` fits the `inputs` by a `regression` at each `scale` of fluctuation, and `fit.predict` makes
variables of that, with their `averaging` and `tails`. `checks` and `layer_checks` give the warnings.
"""

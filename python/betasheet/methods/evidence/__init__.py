"""Probabilities and distributions that are conditional on what was observed.

`observations` describes the evidence, and `posterior` conditions the variables on it. From a posterior,
`failure`, `system` and `first_order` give a pf, and `spread` gives percentiles. The rest is the sampler
behind those: `scouting` finds where to draw, `fitting` fits a `proposal` there in the coordinates of a
`chart`, and `weighing` draws from it.
"""

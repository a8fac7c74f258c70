"""The Gaussian scores behind the observations, and the posterior of the transform that gives them.

Kriging needs a Gaussian measurement at each sample, but a sample may be an interval or have a skewed error, and the
transform from values to scores may be unknown. The modules build on each other in this order:

- `law`: the joint Gaussian distribution of the samples' scores.
- `slopes`: the posterior of a transform's parameters, by Laplace's approximation.
- `candidates`: the transforms among which the samples choose.
- `noise`: a prior on the parameters, for samples that are mostly error.
- `stand_ins` and `propagation`: a Gaussian measurement in place of each other sample, by expectation propagation.
- `gibbs` and `chains`: draws of the scores within their intervals.
- `posterior`: all of this together, from which each realization draws its transform and its scores.
"""

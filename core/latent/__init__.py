"""The Gaussian scores behind observations: their stand-ins, their draws, and the transform that gives them."""

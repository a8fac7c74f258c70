# The reference job in gstat: prints seconds. Usage: Rscript peer_calls.R SAMPLES.csv
suppressMessages({library(sp); library(gstat)})
samples <- read.csv(commandArgs(trailingOnly = TRUE)[1])
coordinates(samples) <- ~x + y
nodes <- expand.grid(x = 1:500 - 0.5, y = 1:500 - 0.5)
gridded(nodes) <- ~x + y
seconds <- system.time(
  krige(z ~ 1, samples, nodes, vgm(0.9, "Sph", 50, 0.1), beta = 0, nmax = 32, nsim = 100, debug.level = 0)
)
cat(seconds[["elapsed"]], "\n")

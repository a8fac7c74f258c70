"""The parts of benchmark.sh: speed and memory, beside other tools and earlier releases."""

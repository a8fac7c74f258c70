"""Drawing realizations in batches and streaming them to their outputs."""

"""What summaries, exports and decisions cost."""

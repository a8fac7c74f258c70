"""How far a plan's exact moments lie from the model's."""

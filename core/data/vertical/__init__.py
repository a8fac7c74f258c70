"""The third coordinate of samples: heights and depths, and the ground between boreholes."""

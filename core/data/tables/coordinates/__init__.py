"""The ways in which tables write a place: as plain numbers, as angles, as points in text, and with UTM zones."""

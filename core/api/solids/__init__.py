"""The functions that show and export 3D results, and a made-up deposit to try them on."""

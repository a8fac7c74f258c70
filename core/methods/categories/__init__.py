"""Simulation of classes."""

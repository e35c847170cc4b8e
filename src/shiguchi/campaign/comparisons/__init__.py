"""Tests against theory: a model, its parameters and a series → predicted beside measured."""

"""Waves, floating bodies and the turbine rig. Units are SI unless a name says otherwise."""

"""Searches on a flat problem of integers. They know nothing of activities, and run on threads.

The modules with a `.pxd` beside them are compiled by Cython when the package is built.
"""

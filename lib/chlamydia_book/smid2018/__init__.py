"""Smid, Althaus and Low (2018): screening, partial immunity and prevalence in England.

The preprint outlines the model. Its details were learned from the authors' repository,
github.com/joostsmid/ct-screening, at commit 71f29e9.
"""

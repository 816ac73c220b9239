"""Dorey, Choi, Soldan and Vynnycky (2012, retracted): chlamydia testing in England.

A reconstruction from the paper's appendices. Its numbers are not evidence about screening.
"""

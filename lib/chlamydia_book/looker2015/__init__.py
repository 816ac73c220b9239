"""Looker, Wallace and Turner (2015): the cost-effectiveness of testing in Scotland.

The equations are a reconstruction from the paper's Table 1 and figure captions.
"""

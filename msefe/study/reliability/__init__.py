"""The probability of failure: distributions, FORM and sampling."""

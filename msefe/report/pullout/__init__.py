"""The report of a pullout calibration."""

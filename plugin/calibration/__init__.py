"""The high-water check for structures and its calibration. "The report" is TNO 2017 R10778."""

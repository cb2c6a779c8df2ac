"""Categories and assembly under WBI 2017 and BOI 2023."""

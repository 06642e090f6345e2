"""Solar water heating, rooftop PV and concentrating solar power, as in the GCAM-RE report."""

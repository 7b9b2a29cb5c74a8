"""What users pass in, turned into the classes of :mod:`sage_precbounds.equations`."""

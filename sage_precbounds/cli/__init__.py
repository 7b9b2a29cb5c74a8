"""The ``precbounds`` command. Only ``commands`` and ``output`` load Sage."""

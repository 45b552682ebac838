"""The register of instruments and their certificates."""

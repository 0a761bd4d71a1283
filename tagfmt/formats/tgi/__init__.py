"""The index that TAG and GAF share."""

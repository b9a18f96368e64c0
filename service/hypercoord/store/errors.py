"""What can be wrong with a store."""


class StoreError(Exception):
    """The database cannot be used as it is."""


class DamageError(StoreError):
    """Stored rows or blocks are missing, or do not match their checksum."""

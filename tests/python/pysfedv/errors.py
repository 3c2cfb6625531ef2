"""§7: error classes and limits."""

MAX_CLIENTS = 256
MAX_COLUMNS = 4096
MAX_ENTRIES = 2**24
MAX_ROWS = 2**24
MAX_ITERATIONS = 10**7
MAX_PRODUCT = 2**20


class RefusalError(Exception):
    """Input that the specification refuses, with its class of §7.1."""

    def __init__(self, error_class: str, message: str) -> None:
        super().__init__(message)
        self.error_class = error_class


def require(holds: bool, error_class: str, message: str) -> None:
    if not holds:
        raise RefusalError(error_class, message)

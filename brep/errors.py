"""What the modeller raises. An operation that raises has changed nothing."""


class ModelError(Exception):
    """Base of every refusal by the modeller."""


class DeadElementError(ModelError):
    """The element was removed, rolled back, or belongs to another model."""


class PreconditionError(ModelError):
    """The arguments do not have the adjacencies or values that the operation needs."""


class InvalidModelError(ModelError):
    """The validator found a broken invariant."""


class FileError(ModelError):
    """A file cannot be read as solids, or cannot be written."""

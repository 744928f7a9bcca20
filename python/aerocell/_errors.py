"""The package's exceptions and its warning."""


class AerocellError(Exception):
    """The base of aerocell's exceptions."""


class InputError(AerocellError, ValueError):
    """Input that aerocell refuses, such as a wrong setting, file, array or plan.

    Attributes:
        cause: What is wrong.
        remedy: What to do about it.
        key: The setting or field at fault, if that is known.
        place: The file and line, or the argument, if that is known.
    """

    def __init__(
        self, cause: str, remedy: str, key: str | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause, remedy, key, place)
        self.cause = cause
        self.remedy = remedy
        self.key = key
        self.place = place

    def __str__(self) -> str:
        where = "".join(f"{part}: " for part in (self.place, self.key) if part)
        return f"{where}{self.cause}\n  help: {self.remedy}"


class RunError(AerocellError, RuntimeError):
    """Work that failed though its input was good, such as a run on a full disk."""


class AerocellWarning(UserWarning):
    """Something that looks like a mistake, but does not stop the work."""

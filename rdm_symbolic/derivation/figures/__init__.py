"""The figures of a derivation, drawn from the model."""

from ..script import Script


class Figures:
    def __init__(self, script: Script) -> None:
        self.script = script

    def statement(self, with_released: bool) -> None:
        pass

    def diagrams(self) -> None:
        pass

    def deflected(self) -> None:
        pass

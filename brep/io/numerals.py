"""Coordinates as text. That is slow to work out, and the parts of a building have the same ones over and over."""

_MOST = 65_536


class Numerals(dict[float, str]):
    """Gives `str` of any number."""

    def __missing__(self, number: float) -> str:
        text = str(number)
        if number % 1:  # else it equals one that is written otherwise, as 0, 0.0 and -0.0 do
            if len(self) >= _MOST:
                self.clear()
            self[number] = text
        return text

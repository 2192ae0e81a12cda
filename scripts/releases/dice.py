"""Random values for scenes."""

import random
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")


class Dice:
    """Draws only on `random.random`, whose numbers are the same in every version of Python."""

    def __init__(self, seed: str) -> None:
        self.random = random.Random(seed).random

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def number(self, low: float = 0, high: float = 1) -> float:
        return round(low + (high - low) * self.random(), 3)

    def whole(self, low: int, high: int) -> int:
        return low + int((high - low + 1) * self.random())

    def pick(self, *choices: T) -> T:
        return choices[self.whole(0, len(choices) - 1)]

    def vector(self, low: float, high: float, length: int = 3) -> list[float]:
        return [self.number(low, high) for _ in range(length)]

    def color(self) -> list[float]:
        return self.vector(0.1, 1)

    def some(self, probability: float, **keys: object) -> Json:
        """Each of the keys with this probability, so that their defaults are tried too."""
        return {key: value for key, value in keys.items() if self.chance(probability)}

    def shuffled(self, items: list[T]) -> list[T]:
        return sorted(items, key=lambda _: self.random())

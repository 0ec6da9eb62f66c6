"""The sizes of reducing valve that can be bought, and what they cost."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from sectora.arrays import Floats


class PrvPrice(BaseModel):
    """One size of reducing valve and its price, fitted, in any one currency."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    diameter_mm: float = Field(gt=0, le=10_000)
    price: float = Field(ge=0, le=1e12)


_USUAL_SIZES_MM = (25, 40, 50, 65, 80, 100, 150, 200, 250, 300, 400, 500, 600, 800, 1000)
# No maker's list: 3,600 at 100 mm, of which a third is labour and the rest grows with the size.
_BUILT_IN = tuple(
    PrvPrice(diameter_mm=size, price=round(1200 + 2400 * (size / 100) ** 1.5, -2)) for size in _USUAL_SIZES_MM
)


class PrvCatalogue:
    """A table of prices, by default the built-in one. A `flat_price` is that of a site, whatever is built there."""

    def __init__(self, rows: Sequence[PrvPrice] = (), flat_price: float | None = None) -> None:
        self._prices = {row.diameter_mm: row.price for row in rows or _BUILT_IN}
        self._flat_price = flat_price
        self.sizes_mm: Floats = np.array(sorted(self._prices), float)

    def cost(self, size_mm: float, bypass_mm: float | None, stages: int) -> float:
        if self._flat_price is not None:
            return self._flat_price
        return stages * (self._prices[size_mm] + (self._prices[bypass_mm] if bypass_mm else 0))

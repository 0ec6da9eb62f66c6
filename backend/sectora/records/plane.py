"""The model's map as a plane in metres, onto which layers are brought."""

import math
from typing import TYPE_CHECKING

import numpy as np
import shapely

from sectora.arrays import Floats, Ints, Mask
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import Network
from sectora.network.crs import LONLAT, crs_of, parse_crs, to_lonlat
from sectora.records.features import Shapes

if TYPE_CHECKING:
    import pyproj

_MARGIN = 0.5  # of the model's extent: a layer with nothing this near it is of another place, or in another system
_FAR_OFF = 1e12  # No map has such coordinates, and their squares would overflow.


class Plane:
    """One scale for each axis, taken at the model's centre: across a city, a short distance is then right to 1%."""

    def __init__(self, network: Network, crs: str | None) -> None:
        self._network = network
        self._crs = crs_of(network, crs)
        geometry = network.geometry
        self.drawn: Mask = np.asarray(geometry.placed[network.ends].all(axis=1))
        """The links whose ends have coordinates in the file."""
        if not self.drawn.any():
            raise InputError(Message("records.no_coordinates"))
        xy = geometry.xy[geometry.placed]
        self._centre: Floats = np.median(xy, axis=0)
        margin = _MARGIN * np.ptp(xy, axis=0).max()
        self._box = shapely.box(*(xy.min(axis=0) - margin), *(xy.max(axis=0) + margin))
        self._metres = self._scale_on_earth(self._crs) if self._crs else self._scale_by_pipes()
        self.nodes = self.from_model(geometry.xy)
        self.notes: list[str] = []

    def _scale_on_earth(self, crs: str) -> Floats:
        import pyproj

        step = 1e-5 if parse_crs(crs).is_geographic else 1.0
        centre, *stepped = to_lonlat(self._centre + step * np.array([[0, 0], [1, 0], [0, 1]]), crs)
        metres = np.array([pyproj.Geod(ellps="WGS84").inv(*centre, *each)[2] / step for each in stepped])
        if not (metres > 0).all():
            raise InputError(Message("export.off_the_earth", crs=crs))
        return metres

    def _scale_by_pipes(self) -> Floats:
        """With no system, only the pipes' lengths say what a unit of the map is."""
        network = self._network
        points, links = self._segments(self.drawn)
        drawn = np.bincount(links, np.linalg.norm(points[:, 1] - points[:, 0], axis=1), len(network.link_ids))
        measured = (drawn > 0) & (network.length_m > 0)
        return np.full(2, np.median(network.length_m[measured] / drawn[measured]) if measured.any() else 1.0)

    def _segments(self, links: Mask) -> tuple[Floats, Ints]:
        geometry = self._network.geometry
        ends = geometry.xy[self._network.ends]
        bent = [link for link in geometry.vertices if links[link]]
        straight = np.setdiff1d(np.flatnonzero(links), bent).astype(np.intp)
        paths = [np.vstack([ends[link, :1], geometry.vertices[link], ends[link, 1:]]) for link in bent]
        points = np.concatenate([ends[straight], *(np.stack([path[:-1], path[1:]], axis=1) for path in paths)])
        owners = np.repeat(np.array(bent, np.intp), [len(path) - 1 for path in paths])
        return points, np.concatenate([straight, owners])

    def segments(self, links: Mask) -> tuple[Floats, Ints]:
        """The two ends of each straight piece of these links, and its link. A link's pieces are together, in order."""
        points, owners = self._segments(links & self.drawn)
        return self.from_model(points), owners

    def from_model(self, xy: Floats) -> Floats:
        return (xy - self._centre) * self._metres

    def to_model(self, xy: Floats) -> Floats:
        return xy / self._metres + self._centre

    def _is_near(self, xy: Floats) -> bool:
        """Whether any point is near the model, or the points surround it as the corners of an outline may."""
        if shapely.intersects_xy(self._box, *xy.T).any():
            return True
        return bool((xy.min(axis=0) <= self._centre).all() and (self._centre <= xy.max(axis=0)).all())

    def _reprojected(self, xy: Floats, crs: "pyproj.CRS", file: str) -> Floats:
        import pyproj

        assert self._crs
        pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]  # or PROJ might fetch a datum's grid
        try:
            transformer = pyproj.Transformer.from_crs(crs, parse_crs(self._crs), always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(Message("records.crs_refused", name=file)) from None
        if not crs.equals(parse_crs(self._crs), ignore_axis_order=True):
            self.notes.append(Message("records.reprojected", source=crs.name, target=self._crs))
        return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))

    def place(self, xy: Floats, crs: "pyproj.CRS | None", file: str) -> Floats:
        """A layer's coordinates on this plane, and NaN for those that are nowhere. Refuses a layer of another place."""
        known = (np.abs(xy) < _FAR_OFF).all(axis=1)
        if not known.any():
            raise InputError(Message("records.no_geometry", name=file))
        points = xy[known]
        middle = np.median(points, axis=0)
        are_degrees = bool((np.abs(middle) <= (180, 90)).all())
        if crs is None and are_degrees and self._crs and not self._is_near(points):
            crs = parse_crs(LONLAT)
        if crs and self._crs:
            points = self._reprojected(points, crs, file)
        points[~(np.abs(points) < _FAR_OFF).all(axis=1)] = np.nan
        finite = points[~np.isnan(points[:, 0])]
        if not (len(finite) and self._is_near(finite)):
            raise self._elsewhere(file, middle, finite, has_system=bool(crs) or are_degrees)
        if crs and not self._crs:
            self.notes.append(Message("records.same_system", source=crs.name))
        placed = np.full(xy.shape, np.nan)
        placed[known] = self.from_model(points)
        return placed

    def _elsewhere(self, file: str, middle: Floats, points: Floats, *, has_system: bool) -> InputError:
        if has_system and not self._crs:
            return InputError(Message("records.name_the_system", name=file))
        if has_system and len(points):
            kilometres = math.hypot(*self.from_model(np.median(points, axis=0))) / 1000
            return InputError(Message("records.far_away", name=file, distance=kilometres, crs=self._crs))
        layer, model = (f"{x:.8g}, {y:.8g}" for x, y in (middle, self._centre))
        return InputError(Message("records.elsewhere", name=file, layer=layer, model=model))

    def place_shapes(self, shapes: Shapes, crs: "pyproj.CRS | None", file: str) -> Shapes:
        """Those with a corner that is nowhere become None."""
        xy, owners = shapely.get_coordinates(shapes, return_index=True)
        xy = self.place(xy, crs, file)
        placed = np.asarray(shapely.set_coordinates(shapes.copy(), np.nan_to_num(xy)))
        placed[owners[np.isnan(xy[:, 0])]] = None
        return placed

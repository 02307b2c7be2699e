"""A network as flat arrays. An edge is the stretch between two junctions, stored once for both directions."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.addresses import Addresses
from planner.network.flags import ACCESS_BITS
from planner.network.longitudes import bounds_of
from planner.network.travel import ROAD_SPEEDS

ROAD_CLASSES = tuple(ROAD_SPEEDS)
FERRY = ROAD_CLASSES.index("ferry")
LAST_MAIN_CLASS = ROAD_CLASSES.index("tertiary")
OSM_CREDIT = "© OpenStreetMap contributors, ODbL"

Box = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Network:
    """A road network or a backbone as flat arrays, from ``open_network`` or ``download_roads``.

    It holds the ways of every profile, so that no travel setting needs the source again. An edge runs between
    two nodes and is stored once for both directions; forward is along its polyline. Coordinates are longitude
    and latitude in WGS 84 degrees.

    Attributes:
        kind: "roads" or "backbone".
        name: Its name in messages.
        credit: The attribution that its data asks for.
        notes: Warnings from reading it.
        cost_attribute: On a backbone, what ``edge_length`` holds in place of metres; else empty.
        node_lonlat: Nodes × 2; NaN where a backbone does not place a node.
        node_names: One per node on a backbone; empty for roads.
        estimated_nodes: Positions of a backbone's nodes whose places are guessed. Points join them by name.
        edge_nodes: Edges × 2: the positions of the start and end nodes.
        edge_class: Per edge, its position in ``ROAD_CLASSES``.
        edge_access: Per edge, bits for the profiles that may use it, in each direction.
        edge_length: Per edge, in metres, unless there is a ``cost_attribute``.
        edge_speed: Edges × 2: the posted km/h, forward and backward; NaN where none is posted.
        edge_ramp: Per edge, whether it is a slip road, whose default speed is lower.
        edge_sealed: Per edge, whether no point may snap to it, as on a motorway, tunnel or ferry.
        edge_flags: Per edge, bits for the profiles to which it is destination-only, and for its timing.
        edge_signals: Edges × 2: the signals and stop signs met, forward and backward, up to its far end.
        truck_limits: Edges × 3: a truck's greatest height in metres, weight in tonnes and km/h; inf for none.
        node_flags: Per node, bits for the profiles that a barrier there stops, and for a gate.
        ban_sides: The banned manoeuvres, one after another, each as the two or more edges that it follows:
            twice the edge's number, plus one if it runs backward.
        ban_offsets: Bans + 1 positions in ``ban_sides``.
        ban_profiles: Per ban, bits for the profiles that must obey it.
        predates_restrictions: Whether the roads were saved before restrictions, signals and limits were read.
        edge_offsets: Edges + 1 positions: edge e is ``vertices[edge_offsets[e]:edge_offsets[e + 1]]``.
        vertices: Vertices × 2: all the polylines, one after another.
        street_names: The names of the streets, each once.
        edge_street: Per edge, its position in ``street_names``. Empty if the network has no names.
        bridges: Numbers of the edges that are bridges.
        buildings: Rows of longitude, latitude and m² of floor.
        land: Rows of longitude, latitude and m², for industrial or commercial land.
        area: What a download was asked for, without its margin: closed rings of longitude and latitude, each
            followed by a row of NaN. Empty for a file.
        water: For the map, an extract's lakes, rivers and the sea along its coast, as rings like ``area``.
        shore: Likewise the land along its coast.
        addresses: The houses and places by which rows are located. None if they were not read or downloaded.

    Raises:
        InputError: A field has the wrong type or shape, or a value out of range.
    """

    kind: str
    name: str
    credit: str = ""
    notes: tuple[str, ...] = ()
    cost_attribute: str = ""
    node_lonlat: Floats
    node_names: tuple[str, ...] = ()
    estimated_nodes: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    edge_nodes: Ints
    edge_class: Ints
    edge_access: Ints
    edge_length: Floats
    edge_speed: Floats
    edge_ramp: Bools
    edge_sealed: Bools
    edge_flags: Ints = field(default_factory=lambda: np.empty(0, dtype=np.uint8))
    edge_signals: Ints = field(default_factory=lambda: np.empty(0, dtype=np.uint8))
    truck_limits: Floats = field(default_factory=lambda: np.empty(0))
    node_flags: Ints = field(default_factory=lambda: np.empty(0, dtype=np.uint8))
    ban_sides: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    ban_offsets: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    ban_profiles: Ints = field(default_factory=lambda: np.empty(0, dtype=np.uint8))
    predates_restrictions: bool = False
    edge_offsets: Ints
    vertices: Floats
    street_names: tuple[str, ...] = ()
    edge_street: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    bridges: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    buildings: Floats = field(default_factory=lambda: np.empty((0, 3)))
    land: Floats = field(default_factory=lambda: np.empty((0, 3)))
    area: Floats = field(default_factory=lambda: np.empty((0, 2)))
    water: Floats = field(default_factory=lambda: np.empty((0, 2)))
    shore: Floats = field(default_factory=lambda: np.empty((0, 2)))
    addresses: Addresses | None = None

    def __post_init__(self) -> None:
        # Compiled loops index these arrays unchecked, so a damaged file has to stop here.
        _require(self.kind in ("roads", "backbone"), "kind")
        for name in ("name", "credit", "cost_attribute"):
            _require(isinstance(getattr(self, name), str), name)
        for name in ("notes", "node_names", "street_names"):
            texts = getattr(self, name)
            _require(isinstance(texts, tuple | list) and all(isinstance(text, str) for text in texts), name)
            object.__setattr__(self, name, tuple(texts))

        nodes = len(self._check_array("node_lonlat", np.float64, None, 2))
        edges = len(self._check_array("edge_nodes", np.int32, None, 2, below=nodes))
        vertices = len(self._check_array("vertices", np.float64, None, 2))
        self._check_array("estimated_nodes", np.int32, None, below=nodes)
        self._check_array("edge_class", np.uint8, edges, below=len(ROAD_CLASSES))
        self._check_array("edge_access", np.uint16, edges, below=1 << ACCESS_BITS)
        self._check_array("edge_ramp", np.bool_, edges)
        self._check_array("edge_sealed", np.bool_, edges)
        self._check_array(
            "edge_street", np.int32, edges * bool(self.street_names), below=len(self.street_names)
        )
        self._check_array("bridges", np.int32, None, below=edges)
        offsets = self._check_array("edge_offsets", np.int64, edges + 1, below=vertices + 1)
        length = self._check_array("edge_length", np.float64, edges)
        speed = self._check_array("edge_speed", np.float64, edges, 2)

        _require(edges > 0, "edge_nodes")
        _require(offsets[0] == 0 and offsets[-1] == vertices and np.diff(offsets).min() >= 2, "edge_offsets")
        _require(length.min() >= 0 and length.max() < 1e100, "edge_length")
        _require(not ((speed < 1e-3) | np.isinf(speed)).any(), "edge_speed")
        _require(len(self.node_names) == (nodes if self.kind == "backbone" else 0), "node_names")
        for name in ("node_lonlat", "vertices"):
            lonlat = getattr(self, name)
            unplaced = np.isnan(lonlat) & (self.kind == "backbone")
            _require(((np.abs(lonlat) <= (180, 90)) | unplaced).all(), name)
        for name in ("area", "water", "shore"):
            _require(not (np.abs(self._check_array(name, np.float64, None, 2)) > (180, 90)).any(), name)
        for name in ("buildings", "land"):
            rows = self._check_array(name, np.float64, None, 3)
            _require((np.abs(rows) <= (180, 90, 1e15)).all() and (rows[:, 2] > 0).all(), name)
        _require(isinstance(self.addresses, Addresses | None), "addresses")
        self._check_restrictions(nodes, edges)

    def _check_restrictions(self, nodes: int, edges: int) -> None:
        _require(isinstance(self.predates_restrictions, bool), "predates_restrictions")
        shapes = {"edge_flags": (edges,), "edge_signals": (edges, 2), "node_flags": (nodes,)}
        for name, shape in shapes.items():
            self._fill_if_empty(name, np.zeros(shape, dtype=np.uint8))
            self._check_array(name, np.uint8, *shape, below=256)
        self._fill_if_empty("truck_limits", np.full((edges, 3), np.inf))
        _require((self._check_array("truck_limits", np.float64, edges, 3) >= 1e-3).all(), "truck_limits")
        sides = self._check_array("ban_sides", np.int64, None, below=2 * edges)
        bans = len(self._check_array("ban_profiles", np.uint8, None, below=256))
        offsets = self._check_array("ban_offsets", np.int64, bans + 1, below=len(sides) + 1)
        _require(offsets[0] == 0 and offsets[-1] == len(sides) and all(np.diff(offsets) >= 2), "ban_offsets")

    def _fill_if_empty(self, name: str, default: Any) -> None:
        if isinstance(array := getattr(self, name), np.ndarray) and not array.size:
            object.__setattr__(self, name, default)

    def _check_array(self, name: str, dtype: type, *shape: int | None, below: int | None = None) -> Any:
        """Check one array, and store it contiguous in the type that the compiled loops expect."""
        array = getattr(self, name)
        kinds = {"f": "fiu", "b": "b"}.get(np.dtype(dtype).kind, "iu")
        _require(isinstance(array, np.ndarray) and array.dtype.kind in kinds, name)
        _require(array.ndim == len(shape), name)
        _require(all(size in (None, found) for size, found in zip(shape, array.shape, strict=True)), name)
        if below is not None and array.size:
            _require(array.min() >= 0 and array.max() < below, name)
        array = np.ascontiguousarray(array, dtype=dtype)
        object.__setattr__(self, name, array)
        return array

    @cached_property
    def bounds(self) -> Box:
        """West, south, east and north in degrees, without ferries. The whole world if no node is placed.

        East is above 180 for a network that crosses that longitude.
        """
        ashore = np.repeat(self.edge_class != FERRY, np.diff(self.edge_offsets))
        lonlat = self.vertices[ashore] if self.kind == "roads" else self.node_lonlat
        placed = lonlat[np.isfinite(lonlat).all(axis=1)]
        if not len(placed):
            return (-180.0, -90.0, 180.0, 90.0)
        return bounds_of(placed)

    def polyline(self, edge: int) -> Floats:
        """The geometry of one edge.

        Args:
            edge: The edge's number.

        Returns:
            Vertices × 2, as longitude and latitude in degrees, from its start node to its end node.
        """
        return self.vertices[self.edge_offsets[edge] : self.edge_offsets[edge + 1]]

    def __repr__(self) -> str:
        size = f"{len(self.node_lonlat):,} nodes, {len(self.edge_nodes):,} edges"
        return f"<Network {self.name!r}: {self.kind}, {size}>"


def _require(holds: object, name: str) -> None:
    if not holds:
        raise InputError(f"The network is damaged: its {name} cannot be right. Open the roads again.")
